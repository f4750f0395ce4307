cmake_minimum_required(VERSION 3.20)
project(shadow_planner)

include(cmake/distro.cmake)
check_distro()

find_program(GO go REQUIRED)
execute_process(COMMAND "${CMAKE_COMMAND}" -E env "GO=${GO}" bash "${CMAKE_CURRENT_SOURCE_DIR}/scripts/check-go.sh" COMMAND_ERROR_IS_FATAL ANY)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
foreach(package IN ITEMS bond diagnostic_msgs lifecycle_msgs map_msgs nav2_msgs nav_msgs rcl_interfaces rosgraph_msgs sensor_msgs tf2_msgs vision_msgs visualization_msgs)
  find_package(${package} REQUIRED)
endforeach()

set(interfaces msg/Shadow.msg msg/Obstacle.msg msg/ObstacleArray.msg msg/ParetoPath.msg msg/ParetoSet.msg msg/Track.msg msg/TrackArray.msg
  srv/PlanPareto.srv)
list(TRANSFORM interfaces PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/msgs:")
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES builtin_interfaces std_msgs geometry_msgs nav_msgs)
# CMake refuses to export a path under the source, where `make build` keeps NumPy. Nothing needs it.
if(TARGET ${PROJECT_NAME}__rosidl_generator_py)
  set_property(TARGET ${PROJECT_NAME}__rosidl_generator_py PROPERTY INTERFACE_INCLUDE_DIRECTORIES "")
endif()

# Go keeps its own account of what is up to date, so this runs at every build.
add_custom_target(go_programs ALL
  COMMAND "${CMAKE_COMMAND}" -E env "GO=${GO}"
    bash "${CMAKE_CURRENT_SOURCE_DIR}/scripts/build-node.sh" "${CMAKE_CURRENT_BINARY_DIR}"
  VERBATIM)
add_dependencies(go_programs ${PROJECT_NAME})

install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/go/bin/planner_node" "${CMAKE_CURRENT_BINARY_DIR}/go/bin/tracker_node"
  "${CMAKE_CURRENT_BINARY_DIR}/go/bin/controller_node" DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/go/bin/shadowplan" DESTINATION bin)
install(DIRECTORY examples launch params DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE PATTERN *.xml EXCLUDE)
install_trees(share/${PROJECT_NAME}/params)
install(FILES LICENSE DESTINATION share/${PROJECT_NAME})

ament_export_dependencies(rosidl_default_runtime)
ament_package()
