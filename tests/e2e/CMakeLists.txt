# Debian's Python packages belong to the system's interpreter, so that one comes first.
find_program(DISPERSE_TEST_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_program(DISPERSE_TEST_PYTHON python3)

file(GLOB suites CONFIGURE_DEPENDS test_*.py)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  string(REPLACE test_ e2e_ name ${name})
  add_test(NAME ${name} COMMAND ${DISPERSE_TEST_PYTHON} -B -m pytest -q -p no:cacheprovider ${suite})
  # pytest exits with 5 where a suite skips itself whole, for want of an optional package.
  set_tests_properties(${name} PROPERTIES LABELS e2e SKIP_RETURN_CODE 5
                       ENVIRONMENT DISPERSE_BUILD=${PROJECT_BINARY_DIR})
endforeach()
