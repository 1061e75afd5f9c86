"""From a file's bytes to plain data: its encoding, and TOML, JSON, YAML or CSV."""
