# One library a folder, in the order of their dependencies.
function(rodfsi_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(main|simulation)\\.cpp$")
  add_library(rodfsi_${name} STATIC ${sources})
  target_link_libraries(rodfsi_${name} ${ARGN})
  # Most of a file's time goes into templates that its neighbours use too.
  set_target_properties(rodfsi_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
endfunction()

rodfsi_module(core PUBLIC Eigen3::Eigen fmt::fmt PRIVATE TBB::tbb PkgConfig::seccomp ${CMAKE_DL_LIBS})
target_include_directories(rodfsi_core PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
rodfsi_module(input PUBLIC rodfsi_core PRIVATE Boost::headers yaml-cpp::yaml-cpp ICU::uc nlohmann_json::nlohmann_json)
rodfsi_module(data PUBLIC rodfsi_input PRIVATE Boost::headers nlohmann_json::nlohmann_json)
rodfsi_module(algebra PUBLIC rodfsi_core PRIVATE PkgConfig::petsc PkgConfig::openblas MPI::MPI_CXX)
rodfsi_module(coupling PUBLIC rodfsi_algebra)
rodfsi_module(stepping PUBLIC rodfsi_coupling)
rodfsi_module(geometry PUBLIC rodfsi_core)
rodfsi_module(mesh PUBLIC rodfsi_geometry PRIVATE gmsh::gmsh PkgConfig::dxflib nlohmann_json::nlohmann_json)
rodfsi_module(fluid PUBLIC rodfsi_mesh PRIVATE rodfsi_dealii)
rodfsi_module(body PUBLIC rodfsi_geometry rodfsi_coupling)
rodfsi_module(spatial PUBLIC rodfsi_body)
rodfsi_module(media PUBLIC rodfsi_spatial rodfsi_fluid)
rodfsi_module(transport PUBLIC rodfsi_media)
rodfsi_module(model PUBLIC rodfsi_media rodfsi_stepping)
rodfsi_module(case PUBLIC rodfsi_data rodfsi_model rodfsi_transport)
rodfsi_module(results PUBLIC rodfsi_case PRIVATE VTK::CommonCore VTK::CommonDataModel VTK::IOXML ZLIB::ZLIB Boost::headers nlohmann_json::nlohmann_json)
rodfsi_module(study PUBLIC rodfsi_results PRIVATE Boost::headers nlohmann_json::nlohmann_json PkgConfig::nlopt)
rodfsi_module(api PUBLIC rodfsi_study)
rodfsi_module(cli PUBLIC rodfsi_study PRIVATE CLI11::CLI11)

# Half of the build would go into Eigen's templates in the common headers. The first module precompiles them for the rest.
function(rodfsi_precompile headers first)
  target_precompile_headers(rodfsi_${first} PRIVATE <fmt/format.h> <algorithm> <filesystem> <map> <set> ${headers})
  foreach(other IN LISTS ARGN)
    target_precompile_headers(rodfsi_${other} REUSE_FROM rodfsi_${first})
  endforeach()
endfunction()
rodfsi_precompile("core/function.h;core/dof_map.h;core/sparse.h" core input data algebra coupling stepping)
rodfsi_precompile("geometry/scene.h;geometry/plane/box_tree.h" geometry mesh fluid body spatial)
rodfsi_precompile("media/transported_field.h" media transport model)
rodfsi_precompile("case/case.h;model/model_run.h" case results study api cli)

# The flags of PETSc and OpenBLAS may switch OpenMP on, which Eigen would use.
target_compile_definitions(rodfsi_algebra PRIVATE EIGEN_DONT_PARALLELIZE)

# No step spends time in these, and they then compile a third faster.
foreach(name IN ITEMS case study api cli)
  target_compile_options(rodfsi_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
set_source_files_properties(algebra/direct/frontal_matrix.cpp fluid/stokes_kernels.cpp transport/species/equations.cpp
  transport/tracers/recent_flow.cpp transport/polymer/equations.cpp transport/polymer/kinematics.cpp transport/polymer/tangent.cpp
  media/slender/blocks.cpp media/slender/slender_flow.cpp  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_source_files_properties(core/version.cpp PROPERTIES COMPILE_DEFINITIONS RODFSI_VERSION="${PROJECT_VERSION}")
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/*)
rodfsi_embed(rodfsi_cli example_files ${examples})

add_executable(rodfsi cli/main.cpp)
target_link_libraries(rodfsi PRIVATE rodfsi_cli)
set_target_properties(rodfsi PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_library(rodfsi_simulation OBJECT api/simulation.cpp)
target_link_libraries(rodfsi_simulation PUBLIC rodfsi_api)
set_target_properties(rodfsi_simulation PROPERTIES VISIBILITY_INLINES_HIDDEN ON)

# The installed library. It holds the modules that it needs, and shows none of their symbols.
add_library(rodfsi_library SHARED $<TARGET_OBJECTS:rodfsi_simulation>)
add_library(rodfsi::rodfsi ALIAS rodfsi_library)
target_link_libraries(rodfsi_library PRIVATE rodfsi_api)
target_link_options(rodfsi_library PRIVATE LINKER:--exclude-libs,ALL)
target_compile_features(rodfsi_library INTERFACE cxx_std_17)
target_include_directories(rodfsi_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(rodfsi_library PROPERTIES OUTPUT_NAME rodfsi EXPORT_NAME rodfsi LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION 0.1)  # raise it only if a compiled program would break
# So that `cmake --install` works after a build of the program alone.
add_dependencies(rodfsi rodfsi_library)
