"""A forecast of weekly counts that learns from their own past, all places together.

Every past week is forecast again from the weeks before it. The errors of those forecasts fit
the models (`growth`) and set the width of the band (`spread`). The season is learnt from the
counts (`inputs`): nothing here knows a month, a holiday or a hemisphere.
"""

from .learning import Learnt, learn

__all__ = ["Learnt", "learn"]
