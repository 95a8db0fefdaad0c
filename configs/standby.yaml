# What standby spares are worth: one problem under each kind of redundancy, and both models of the switch.
# Its parts are Fyffe's with Erlang lifetimes, after Coit (2001), and have not been checked against the table there.
problem: ../problems/standby.yaml
trials: 10
seed: 2001
sweep:
  redundancy: [active, standby, either, mixed]
  switch_model: [once, per_demand]
