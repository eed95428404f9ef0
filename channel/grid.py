"""The time-frequency grid on which a channel is sampled."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Grid:
    """Evenly spaced subcarriers and slots. The spacings matter to correlated fading only."""

    subcarriers: int = 1
    spacing_hz: float = 15e3
    slots: int = 1
    slot_s: float = 1e-3

    def shape(self, users: int) -> tuple[int, int, int]:
        return (users, self.subcarriers, self.slots)
