site_name: Eigenbreak
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  anchors: warn
nav:
  - index.md
  - guide.md
  - install.md
  - data.md
  - holdings.md
  - yahoo.md
  - markets.md
  - verdicts.md
  - correlations.md
  - risk.md
  - scan.md
  - monitor.md
  - checks.md
  - dashboard.md
  - command-line.md
  - exports.md
  - library.md
  - reference.md
  - method.md
  - timeline.md
  - calibration.md
  - studies.md
  - speed.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_options: {warn_missing_types: false}
            preload_modules: [core, data, app]
            filters: ["!^_"]
            show_source: false
            show_root_toc_entry: false
            show_bases: false
            separate_signature: true
