# The settings of the service in compose.yaml, which names the broker and InfluxDB itself.
# docs/settings.md lists every setting, and docs/gateways.md shows how to map your own topics.

# A container's own zone is UTC.
timezone: UTC

access:
  # A container does not know its computer's name. List the names that browsers will use.
  hosts: []
