# What the build must know of the ROS 2 that it is for. node/internal/ros/distro does the same for the nodes' messages.

option(UNTESTED_DISTRO "Try to build on a distribution that this package does not know" OFF)

# Fails, before anything slow has begun, unless the distribution is a known one.
function(check_distro)
  set(known humble jazzy kilted lyrical)
  set(distro "$ENV{ROS_DISTRO}")
  if(distro IN_LIST known OR UNTESTED_DISTRO)
    return()
  endif()
  list(JOIN known ", " known)
  message(FATAL_ERROR "shadow_planner builds on ROS 2 ${known}, but ROS_DISTRO is '${distro}'. Source one of those. "
    "To try this one all the same, add: --cmake-args -DUNTESTED_DISTRO=ON")
endfunction()

# Sets `found` to whether the definition of one of Nav2's installed actions has a word.
function(action_has action word)
  file(STRINGS "${nav2_msgs_DIR}/../action/${action}.action" lines REGEX "^[^#]*${word}")
  list(LENGTH lines count)
  set(found ${count} PARENT_SCOPE)
endfunction()

# Sets `tree` to the one for Humble, whose BehaviorTree.CPP 3 has no scripts, and whose actions have no error codes.
function(humble_tree name)
  set(plan [[ComputePathToPose server_name="shadow/compute_path_to_pose" goal="{goal}"]])
  set(waypoints "<AlwaysSuccess/>")
  if(name MATCHES through_poses)
    set(plan [[ComputePathThroughPoses server_name="shadow/compute_path_through_poses" goals="{goals}"]])
    set(waypoints [[<RemovePassedGoals input_goals="{goals}" output_goals="{goals}" radius="0.8"/>]])
  endif()
  set(follower shadow/follow_path)
  set(keeps_route true)
  set(clear "<AlwaysSuccess/>")
  if(name MATCHES navigate)
    set(follower follow_path)
    set(keeps_route false)
    set(clear [[<ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap" server_timeout="1000"/>
            <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap" server_timeout="1000"/>]])
  endif()
  file(READ "${PROJECT_SOURCE_DIR}/cmake/humble_tree.xml.in" text)
  string(CONFIGURE "${text}" text @ONLY)
  set(tree "${text}" PARENT_SCOPE)
endfunction()

# Sets `tree` to the one in params/, which is Jazzy's, with the ports that later ones have added. A tree does not load if it has a port too many.
function(scripted_tree name)
  file(READ "${PROJECT_SOURCE_DIR}/params/${name}.xml" text)
  action_has(ComputePathThroughPoses nav_msgs/Goals)
  if(found)
    string(REGEX REPLACE [[error_code_id="{([a-z_]+)_code}"]] [[\0 error_msg="{\1_msg}"]] text "${text}")
    string(REPLACE "<RemovePassedGoals"
      [[<RemovePassedGoals input_waypoint_statuses="{waypoint_statuses}" output_waypoint_statuses="{waypoint_statuses}"]] text "${text}")
  endif()
  action_has(FollowPath tracking_feedback)
  if(found)
    string(REPLACE "<FollowPath" [[<FollowPath tracking_feedback="{tracking_feedback}"]] text "${text}")
  endif()
  set(tree "${text}" PARENT_SCOPE)
endfunction()

# Installs the four behaviour trees, in the form that the installed Nav2 loads.
function(install_trees destination)
  action_has(FollowPath error_code)
  set(has_codes ${found})
  foreach(name IN ITEMS drive_to_pose drive_through_poses navigate_to_pose navigate_through_poses)
    if(has_codes)
      scripted_tree(${name})
    else()
      humble_tree(${name})
    endif()
    file(WRITE "${PROJECT_BINARY_DIR}/trees/${name}.xml" "${tree}")
    install(FILES "${PROJECT_BINARY_DIR}/trees/${name}.xml" DESTINATION ${destination})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS params/${name}.xml cmake/humble_tree.xml.in)
  endforeach()
endfunction()
