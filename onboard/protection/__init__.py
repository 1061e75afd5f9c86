"""Protection: the speed-check pattern, or braking curve, that a train must stay under.

    pattern = Pattern(train, path)
    if pattern.check(estimate, stop_limit_mm).brake is not Brake.NONE:
        ...

These are the curves that the onboard program runs. Around them it has a supervisor, which also
eases traction, holds a train on a hill, and keeps a trip on. docs/braking.md has the model.
"""

from onboard.protection._pattern import Brake, Check, Pattern

# The rest of `onboard` also uses `_supervisor`, `_curve`, `_models`, `_slopes` and `_brake_check`.
__all__ = ["Brake", "Check", "Pattern"]
