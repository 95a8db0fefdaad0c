# Fyffe's parts with Erlang lifetimes, after Coit (2001). The values have not been checked against the table printed
# there. Each part's survival at time 100 is within 0.0012 of its reliability in fyffe.yaml.
name: standby
maximize: reliability
limits: {cost: 130, weight: 170}
mission_time: 100
n_max: 6
mixing: false
redundancy: either
switch: 0.99
switch_model: once
subsystems:
  - components:
      - {erlang: {rate: 0.00532, shape: 2}, cost: 1, weight: 3}
      - {erlang: {rate: 0.000726, shape: 1}, cost: 1, weight: 4}
      - {erlang: {rate: 0.00499, shape: 2}, cost: 2, weight: 2}
      - {erlang: {rate: 0.00818, shape: 3}, cost: 2, weight: 5}
  - components:
      - {erlang: {rate: 0.00818, shape: 3}, cost: 2, weight: 8}
      - {erlang: {rate: 0.000619, shape: 1}, cost: 1, weight: 10}
      - {erlang: {rate: 0.00431, shape: 2}, cost: 1, weight: 9}
  - components:
      - {erlang: {rate: 0.0133, shape: 3}, cost: 2, weight: 7}
      - {erlang: {rate: 0.0110, shape: 3}, cost: 3, weight: 5}
      - {erlang: {rate: 0.0124, shape: 3}, cost: 1, weight: 6}
      - {erlang: {rate: 0.00466, shape: 2}, cost: 4, weight: 4}
  - components:
      - {erlang: {rate: 0.00741, shape: 2}, cost: 3, weight: 5}
      - {erlang: {rate: 0.0124, shape: 3}, cost: 4, weight: 6}
      - {erlang: {rate: 0.00683, shape: 2}, cost: 5, weight: 4}
  - components:
      - {erlang: {rate: 0.000619, shape: 1}, cost: 2, weight: 4}
      - {erlang: {rate: 0.00431, shape: 2}, cost: 2, weight: 3}
      - {erlang: {rate: 0.00818, shape: 3}, cost: 3, weight: 5}
  - components:
      - {erlang: {rate: 0.00436, shape: 3}, cost: 3, weight: 5}
      - {erlang: {rate: 0.00567, shape: 3}, cost: 3, weight: 4}
      - {erlang: {rate: 0.00268, shape: 2}, cost: 2, weight: 5}
      - {erlang: {rate: 0.000408, shape: 1}, cost: 2, weight: 4}
  - components:
      - {erlang: {rate: 0.0105, shape: 3}, cost: 4, weight: 7}
      - {erlang: {rate: 0.00466, shape: 2}, cost: 4, weight: 8}
      - {erlang: {rate: 0.00394, shape: 2}, cost: 5, weight: 9}
  - components:
      - {erlang: {rate: 0.0150, shape: 3}, cost: 3, weight: 4}
      - {erlang: {rate: 0.00105, shape: 1}, cost: 5, weight: 7}
      - {erlang: {rate: 0.0105, shape: 3}, cost: 6, weight: 6}
  - components:
      - {erlang: {rate: 0.00268, shape: 2}, cost: 2, weight: 8}
      - {erlang: {rate: 0.000101, shape: 1}, cost: 3, weight: 9}
      - {erlang: {rate: 0.000408, shape: 1}, cost: 4, weight: 7}
      - {erlang: {rate: 0.000943, shape: 1}, cost: 3, weight: 8}
  - components:
      - {erlang: {rate: 0.0141, shape: 3}, cost: 4, weight: 6}
      - {erlang: {rate: 0.00683, shape: 2}, cost: 4, weight: 5}
      - {erlang: {rate: 0.00105, shape: 1}, cost: 5, weight: 6}
  - components:
      - {erlang: {rate: 0.00394, shape: 2}, cost: 3, weight: 5}
      - {erlang: {rate: 0.00355, shape: 2}, cost: 4, weight: 6}
      - {erlang: {rate: 0.00314, shape: 2}, cost: 5, weight: 6}
  - components:
      - {erlang: {rate: 0.00236, shape: 1}, cost: 2, weight: 4}
      - {erlang: {rate: 0.00769, shape: 2}, cost: 3, weight: 5}
      - {erlang: {rate: 0.0133, shape: 3}, cost: 4, weight: 6}
      - {erlang: {rate: 0.0110, shape: 3}, cost: 5, weight: 7}
  - components:
      - {erlang: {rate: 0.00215, shape: 2}, cost: 2, weight: 5}
      - {erlang: {rate: 0.00436, shape: 3}, cost: 3, weight: 5}
      - {erlang: {rate: 0.00665, shape: 3}, cost: 2, weight: 6}
  - components:
      - {erlang: {rate: 0.0110, shape: 3}, cost: 4, weight: 6}
      - {erlang: {rate: 0.000834, shape: 1}, cost: 4, weight: 7}
      - {erlang: {rate: 0.00355, shape: 2}, cost: 5, weight: 6}
      - {erlang: {rate: 0.00436, shape: 3}, cost: 6, weight: 9}
