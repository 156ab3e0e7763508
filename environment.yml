# For systems without the DOLFINx wheel, such as macOS or Linux on ARM. UNTESTED.
#   conda env create -f environment.yml && conda activate finjoint
#   pip install --no-deps .
name: finjoint
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - mpich
  - c-compiler
  - python-gmsh
  - chemicals
  - click
  - ezdxf
  - flask
  - fluids
  - h5py
  - ht
  - jinja2
  - loky
  - matplotlib-base
  - meshio
  - numpy
  - openpyxl
  - pint>=0.25
  - pip
  - pyvista>=0.47
  - rich
  - scipy
  - setuptools
  - shapely>=2.1
  - svgelements
  - tomli-w
  - waitress
