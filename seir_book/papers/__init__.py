"""What the papers print, read from data/papers, and the ledger that checks it."""

from .ledger import held, ledger
from .studies import STUDIES, Case, Study, base_case, guias_profiles, load_study, settings

__all__ = [
    "STUDIES",
    "Case",
    "Study",
    "base_case",
    "guias_profiles",
    "held",
    "ledger",
    "load_study",
    "settings",
]
