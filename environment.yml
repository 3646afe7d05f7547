name: betawidgets
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - anywidget>=0.11.0
  - babel>=2.19.0
  - charset-normalizer>=3.5.3
  - ipykernel>=7.4.0
  - ipywidgets>=8.1.9
  - jupyterlab>=4.7.0
  - markupsafe>=3.0.4
  - numpy>=2.4.6
  - pandas>=3.1.2
  - plotly>=7.2.0
  - psutil>=7.2.2
  - python-calamine>=0.11.0
  - scipy>=1.17.1
  - statsmodels>=0.15.0
  - voila>=0.5.13,<0.6
  - xlsxwriter>=3.3.6
  - yfinance>=1.9.0
  - pip:
      - -e .
