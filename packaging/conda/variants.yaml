# conda-forge's own builds take these from its global pinning.
c_compiler: [gcc]
c_compiler_version: ["14"]
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
metis: ["5.1.0"]
python: ["3.12"]
