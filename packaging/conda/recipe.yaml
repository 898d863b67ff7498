# The Python package, the command and the C library, for the CPU, on conda-forge's libraries.
context:
  version: 0.1.0 # A test below compares this with the header's.

package:
  name: kappatau
  version: ${{ version }}

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script:
    - >-
      $PYTHON -m pip install . --no-deps --no-build-isolation --verbose
      -Ccmake.define.KAPPATAU_CUDA=OFF -Ccmake.define.KAPPATAU_MUMPS=OFF
  python:
    entry_points:
      - kappatau = kappatau.__main__:main
      - kappatau-config = kappatau._config:main

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
  host:
    - python
    - pip
    - scikit-build-core >=1.0
    - libgomp
    - libamd
    - metis
    - zlib
    - bzip2
    - liblzma-devel
    - zstd
  run:
    - python
    - libgomp
    - numpy >=1.24
    - scipy >=1.10

tests:
  - files:
      source:
        - examples/bakery.mps
    script:
      - kappatau solve examples/bakery.mps | grep 'objective 1010'
      - python -c "import kappatau; assert kappatau.Model.read('examples/bakery.mps').solve().status == 'optimal'"
      - python -c "import kappatau; assert kappatau.__version__ == '${{ version }}'"
      - test -f "$(kappatau-config --include-dir)/kappatau.h"

about:
  summary: A solver for large linear programs
  license: MIT
  license_file: LICENSE
