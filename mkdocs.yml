site_name: snowtools
site_description: From snow records to reliability-targeted design ground snow loads
site_dir: build/site
strict: true
use_directory_urls: false  # The gallery's HTML links hold as written, and so does a site on a disk.
hooks: [tools/site_hooks.py]
watch: [README.md, figures, snowtools]
extra_css: [theme/site.css]

theme:
  name: material
  font: false  # Nothing is loaded from outside.
  icon: {logo: material/snowflake}
  palette: {primary: blue grey, accent: blue}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/]+|\.(?!\d)'  # Not at _, so rtl_II is one word.
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_unknown_params: false}  # The tests compare with real signatures.
            extensions: [tools/docstrings_as_written.py]
            heading_level: 2
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start: README.md
  - How to:
      - My station: how-to/station.md
      - My spreadsheet: how-to/spreadsheet.md
      - My DataFrame: how-to/dataframe.md
      - My state: how-to/state.md
      - My scenario: how-to/scenario.md
  - course.md
  - Data and results:
      - data.md
      - downloads.md
      - flags.md
      - results.md
      - workbench.md
  - Methods:
      - methods.md
      - pooled.md
      - depth-to-load.md
      - reliability-in-context.md
      - mapping.md
      - region.md
      - grids.md
  - The studies:
      - United States: national.md
      - Colorado: colorado.md
      - New Hampshire: new-hampshire.md
      - Turkey: turkey.md
      - Northeast China: china.md
      - Gallery: figures/README.md
  - Evidence:
      - backtest.md
      - accuracy.md
      - validation.md
      - benchmarks.md
  - Reference:
      - Overview: reference.md
      - output.md
      - Commands: []  # These two are filled by tools/site_hooks.py.
      - Python: []
  - The project:
      - About: about.md
      - architecture.md
      - Data credits: data/README.md
