# The compiler, Eigen, R and its packages. `make env` builds this in ./.env and then has pip install
# longwave into it, so the Python libraries are listed once, in pyproject.toml.
name: longwave
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  - cxx-compiler
  - cmake>=3.20
  - ninja
  - make
  - ccache>=4.12
  - actionlint
  - eigen>=3.4,<6
  - pybind11>=2.13,<4
  - scikit-build-core>=1.0,<2
  - r-base=4.4
  - r-reticulate>=1.41
  - r-testthat>=3.2
  - r-withr
  - r-posterior
  - r-zoo
  - r-generics
  - r-ggplot2
  - r-knitr
  - r-rmarkdown
  - pandoc
  - r-wavethresh
  - r-fracdiff
  - rpy2>=3.5,<4
