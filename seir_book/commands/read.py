"""seir-book read: write the series that a file gives, and the flags that state how it was read."""

import sys
from argparse import Namespace

from seir_region import Disease
from seir_region.reading import CountsFile
from seir_region.reading.messages import Doubt

from ..paths import locate
from ..sources import of_another_disease
from ..spreadsheets import to_csv
from .reading_flags import flags_of, reading_options


def command(options: Namespace) -> int:
    disease = options.disease and Disease.named(options.disease).name.lower()
    file = CountsFile(
        locate(options.data), options.count, disease=disease, **reading_options(options)
    )
    counts = file.read(options.region)
    for note in (*counts.notes, *of_another_disease(counts, disease)):
        print(f"{'Warning: ' * isinstance(note, Doubt)}{note}", file=sys.stderr)
    print("These flags state how it was read:", file=sys.stderr)
    what = f"--count={file.count}" + (f" --disease={disease}" if disease else "")
    print(what, flags_of(counts.layout, options.region), file=sys.stderr)
    totals = counts.totals.map("{:.15g}".format).rename(f"cumulative_{file.count}")
    sys.stdout.buffer.write(to_csv(totals.reset_index()).encode())
    sys.stdout.flush()
    return 0
