site_name: Hydrocore
site_dir: build/docs
strict: true
use_directory_urls: false  # so that the pages open from a folder, with no server
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the internet
extra_css: [reference/tables.css]
hooks: [docs/reference/generate.py]
exclude_docs: |
  *.py
  __pycache__/
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/reference/docstrings.py]
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            members_order: source
            filters: ["!^_"]
            docstring_options: {warnings: false}
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - Start: [tutorial.md, glossary.md, examples.md]
  - How-to:
      - logs.md
      - samples.md
      - calibration.md
      - validation.md
      - guarantees.md
      - scheduling.md
      - analyst.md
      - questions.md
      - rerun.md
      - architecture.md
  - Reference:
      - campaign-file.md
      - reference/keys.md
      - reference/commands.md
      - tables.md
      - reference/columns.md
      - reference/python.md
      - reference/physics.md
      - report.md
      - store.md
      - performance.md
  - Methods:
      - methods.md
      - hill-chart.md
      - characteristics.md
      - pumps.md
      - variable-speed.md
      - loads.md
      - pulsation.md
      - field.md
      - cavitation.md
      - cavitation-setting.md
      - cavitation-fitting.md
      - cavitation-example.md
