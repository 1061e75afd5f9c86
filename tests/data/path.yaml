%YAML 1.2
---
schema: https://railtoolkit.org/schema/running-path.json
schema_version: "2024.07"
paths:
  - id: down
    description: Côte Saint-André
    characteristic_sections:
      - {position: 8000, speed: 80, resistance: 0}
      - {position: 7000, resistance: 12}
      - {position: 6500, speed: 50}
      - {position: 5000, speed: 50}
  - id: up
    characteristic_sections:
      - {position: 0, speed: 72}
      - {position: 2000, speed: 72}
