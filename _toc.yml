format: jb-book
root: book/intro
parts:
  - caption: Start here
    numbered: 1
    chapters:
      - file: notebooks/primer
      - file: book/models
      - file: book/explorer
  - caption: The papers
    numbered: 1
    chapters:
      - file: notebooks/sensitivity
      - file: notebooks/lombardy
      - file: notebooks/rmba_may
      - file: notebooks/rmba_september
      - file: notebooks/second_wave
      - file: notebooks/ledger
  - caption: Beyond the papers
    numbered: 1
    chapters:
      - file: notebooks/uncertainty
      - file: notebooks/track_record
      - file: notebooks/extensions
      - file: book/proposals
      - file: notebooks/new_study
      - file: notebooks/new_region
  - caption: Guide
    chapters:
      - file: book/rerun
      - file: book/change
      - file: book/study
      - file: book/check
      - file: book/fork
      - file: book/hub
      - file: book/publish
      - file: book/contributing
  - caption: Reference
    chapters:
      - file: book/glossary
      - file: book/parameters
      - file: book/files
      - file: book/forecast
      - file: book/api
      - file: book/performance
      - file: book/data
      - file: book/build
      - file: book/bibliography
