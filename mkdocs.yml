site_name: Eigenbreak
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Overview: index.md
  - Get started:
      - Guide: guide.md
      - How to read a result: verdicts.md
      - Install: install.md
  - Bring your data:
      - Prices, returns and yields: data.md
      - Holdings: holdings.md
      - Markets other than stocks: markets.md
  - Go further:
      - Correlations: correlations.md
      - Risk and hedges: risk.md
      - Scan: scan.md
      - Monitor: monitor.md
      - Checks: checks.md
  - Share and automate:
      - Exports: exports.md
      - Links and kept work: dashboard.md
      - Command line: command-line.md
      - Library: library.md
      - Reference: reference.md
  - Judge the methods:
      - The tests: method.md
      - The timeline: timeline.md
      - Calibration: calibration.md
      - Simulation studies: studies.md
      - Speed: speed.md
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
