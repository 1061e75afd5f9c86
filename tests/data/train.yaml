%YAML 1.2
---
schema: https://railtoolkit.org/schema/rolling-stock.json
schema_version: "2022.05"
trains:
  - {name: Mixed, id: mixed, formation: [engine, coach, wagon]}
  - {name: Frictionless, id: ideal, formation: [ideal]}
vehicles:
  - name: Engine
    id: engine
    vehicle_type: traction unit
    length: 20
    mass: 80
    mass_traction: 60
    speed_limit: 120
    rotation_mass: 1.1
    base_resistance: 2
    rolling_resistance: 1
    air_resistance: 5
    tractive_effort: [[0, 200000], [100, 100000]]
  - name: Coach
    id: coach
    vehicle_type: passenger
    length: 25
    mass: 40
    load_limit: 10
    rotation_mass: 1.05
    base_resistance: 2
    rolling_resistance: 0.5
    air_resistance: 3
  - name: Wagon
    id: wagon
    vehicle_type: freight
    length: 15
    mass: 20
    load_limit: 50
    speed_limit: 90
    rotation_mass: 1.0
    base_resistance: 1.5
    air_resistance: 4
  - name: Ideal
    id: ideal
    vehicle_type: multiple unit
    length: 100
    mass: 100
    a_braking: -0.5
    rotation_mass: 1.0
    tractive_effort: [[0, 100000]]
