"""The ParaView plugin and its start-up script."""
