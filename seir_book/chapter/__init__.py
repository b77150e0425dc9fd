"""What the chapters share: reading their parameters, drawing, and showing results."""

# The key in an output's metadata that holds what the commands need to write it to a file.
KEY = "seir_book"
# How the address of a link begins when the SBML file itself follows.
SBML_ADDRESS = "data:application/xml;base64,"
# The type of an output from which scrapbook reads a result.
SCRAP = "application/scrapbook.scrap.json+json"
# The environment variable that asks for each figure as "pdf" or "svg" too.
FIGURES = "SEIR_BOOK_FIGURES"
# Where, in a table's markup, the site puts the links to its files.
DOWNLOADS = "<!-- downloads -->"
# An output that shows nothing.
NOTHING = {"text/plain": ""}
