title: Coupling Measures for EEG and MEG
author: the conn_lib developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv, tests, "**.ipynb_checkpoints"]

repository:
  # The book's address on GitHub. With one, each chapter gets Colab and Binder
  # buttons: see book/publishing.md.
  url: ""

execute:
  # For a plain `jupyter-book build .`. conn-book runs the chapters with
  # papermill, and turns this off in its own copy.
  execute_notebooks: force
  timeout: -1
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

sphinx:
  # Without this, html_theme_options below would replace Jupyter Book's own.
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
    - conn_lib.publishing.sphinx_extension
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_default_style: plain
    bibtex_reference_style: author_year
    default_role: literal
    html_css_files: [book.css]
    html_static_path: [book/_static]
    html_theme_options:
      # The theme's default adds a second search bar and breaks the menu on
      # phones.
      navbar_persistent: []
    mathjax3_config:
      tex:
        macros:
          Re: '\operatorname{Re}'
          Im: '\operatorname{Im}'
    myst_heading_anchors: 3
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_merge_streams: true
    nb_render_markdown_format: myst
    # It would also rewrite quotes and dashes in channel and file names.
    smartquotes: false
