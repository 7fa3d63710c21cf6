site_name: edgewise
strict: true
hooks: [docs/readme_as_home.py]
exclude_docs: |
  *.py
  __pycache__/
# So that the pages also open straight from the disk.
use_directory_urls: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            extensions: [docs/record_signatures.py]
            # The second kind are methods for edgewise's own use.
            filters: ["!^_", "!^(addressed|to_document|held|has_own_terms|terms_differ|window_at)$"]
            heading_level: 2
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            preload_modules: [agents, algorithms, transport]
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/agents.md
      - tutorials/protocol.md
      - tutorials/faults.md
      - tutorials/spreadsheet.md
  - Using it:
      - usage.md
      - tables.md
      - formats.md
      - report.md
      - protocols.md
      - custom-mis.md
      - backends.md
      - faults.md
      - mpi.md
  - How it works:
      - example.md
      - algorithm.md
      - market.md
      - messages.md
      - central.md
      - polish.md
      - architecture.md
      - performance.md
      - glossary.md
  - API reference:
      - api/problems.md
      - api/solving.md
      - api/protocols.md
      - api/faults.md
      - api/testing.md
      - api/events.md
