site_name: longwave
site_description: Trend and regression for series whose noise has long memory
site_dir: build/site
use_directory_urls: false # So that the built pages open straight from the disk.

theme:
  name: material
  font: false # The default is fetched from Google.
  icon:
    logo: material/chart-bell-curve-cumulative
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python, rbridge/python/longwave]
          options:
            docstring_style: numpy
            docstring_section_style: spacy
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start:
      - Overview: index.md
      - installing.md
      - getting-started.md
      - examples.md
      - other-tools.md
      - upgrading.md
  - Guide:
      - Ask a fit:
          - values.md
          - changes.md
          - rates.md
          - thresholds.md
          - tails.md
          - interventions.md
          - What comes next?: forecasts.md
          - Which model is better?: comparing.md
          - planning.md
          - effects.md
          - Which covariates matter?: selection.md
          - What is the noise like?: noise.md
          - Which of many series stand out?: many-series.md
          - Is the region changing?: networks.md
      - In and out:
          - files.md
          - reports.md
          - saving.md
      - Quick tools:
          - memory.md
          - denoise.md
          - variance-test.md
          - penalized.md
          - wavelets.md
  - Reference:
      - By language:
          - Python: interface.md
          - The shell: shell.md
          - R: r.md
      - Every Python name:
          - reference/fitting.md
          - reference/reading.md
          - reference/tools.md
          - reference/datasets.md
          - reference/simulation.md
          - reference/wavelets.md
          - reference/rbridge.md
  - Evidence:
      - trust.md
      - performance.md
      - crosscheck.md
      - papers.md
  - Inside:
      - model.md
      - architecture.md
      - development.md
