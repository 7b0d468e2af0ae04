# The scripts for Slurm lie beside the programs, in a build as in an installation.

file(GLOB slurm_scripts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/deploy/slurm/disperse-*)
foreach(script IN LISTS slurm_scripts)
  get_filename_component(name ${script} NAME)
  configure_file(${script} ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name} COPYONLY)
endforeach()
