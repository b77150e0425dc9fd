# seir-book build executes the chapters with papermill, and stages them with this file.
# Jupyter Book only renders: its own cache would miss changes to the data and the library.
title: Four COVID-19 models, checked
author: the seir-book contributors
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: "off"

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [colon_fence, dollarmath, substitution]

launch_buttons:
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - seir_book.site.glossary
    - seir_book.site.theme
  recursive_update: true
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    default_role: code
    html_context: {default_mode: auto}
    html_css_files: [book.css, explorer.css]
    html_extra_path: [extra]
    html_favicon: book/_static/icon.svg
    html_js_files: [panels.js, page.js]
    html_static_path: [book/_static]
    html_theme_options: {navbar_persistent: []}
    mathjax3_config: {options: {enableMenu: false, menuOptions: {settings: {inTabOrder: false}}}}
    myst_heading_anchors: 2
    napoleon_use_ivar: true
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    numfig_format: {figure: Figure %s}
    toc_object_entries: false  # every page would copy the whole list of the API
    smartquotes: false  # it would rewrite names and options
