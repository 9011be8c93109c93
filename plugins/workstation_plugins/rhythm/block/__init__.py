"""AV block of the second or third degree."""

from workstation_plugins.rhythm.block.method import AvBlock

__all__ = ["AvBlock"]
