# A robot on two wheels crosses two rooms among people. Drive it with: shadowplan simulate examples/ward.yaml --people 8
version: 1
robot: {radius: 0.22, drive: differential, speed: 1.0, acceleration: 2.5, turn_rate: 1.9, turn_acceleration: 3.2, clearance: 0.3, tracking_error: 0.1}
risk: {bound: tight, tail_dof: 4}
prediction: {horizon: 1, fade: 2, walls: true, hidden: 0.05}
selection: {risk_weight: 20, leave_shadows: true, horizon: 2}
map: maps/doors.yaml
roadmap: {samples: 500}
obstacles:
  - {id: nurse, footprint: [[4.5, 7]], margin: 0.25, covariance: [0.0025, 0, 0, 0.0025], velocity: [-0.3, -0.9], velocity_covariance: [0.04, 0, 0, 0.04]}
  - {id: trolley, footprint: [[8, 3], [8.9, 3], [8.9, 3.5], [8, 3.5]], covariance: [0.0025, 0, 0, 0.0025]}
start: [1, 2, 0]
goal: [11, 2]
