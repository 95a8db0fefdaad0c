# The best use of 50,000 in a waterworks that already stands. Every figure is invented.
name: upgrade
catalog: plant.xlsx
sheet: Parts
columns:
  installed: Installed
  crews: Crews
  planned_downtime: Planned downtime (h/yr)
maximize: availability
limits: {cost: 50000, power: 250}
running_only: [power]
n_max: 5
