name: causalvar
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  - numpy
  - pandas
  - scipy
  - statsmodels
  - numba
  - matplotlib-base
  - rpy2
  - r-base
  - r-vars
  - r-urca
  - r-systemfit
  - r-reticulate
  - r-jsonlite
  - r-generics
  - r-testthat
  - r-lintr
  - r-knitr
  - r-rmarkdown
  - r-zoo
  - r-xts
  - r-tibble
