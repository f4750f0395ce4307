<!--
  Follows shadow_planner's path, replanned twice a second. If planning or driving fails, the robot edges along a new path
  if there is one, and waits for the obstacles to move. It does not spin or back up blind. It gives up after 15 waits in a row.
  A RecoveryNode counts its retries over the whole trip, so the scripts keep a count that a metre of progress resets.
-->
<root BTCPP_format="4" main_tree_to_execute="Shadows">
  <BehaviorTree ID="Shadows">
    <Sequence>
      <Script code="waits := 0; milestones := 0"/>
      <RecoveryNode name="WaitAndRetry" number_of_retries="1000">
        <PipelineSequence name="PlanAndFollow">
          <!-- It passes a milestone when it starts, and after each metre. -->
          <DistanceController distance="1.0">
            <Script code="milestones += 1"/>
          </DistanceController>
          <!-- It looks at every tick, so that no waypoint is missed. Its radius allows for a moved goal and a cut corner. -->
          <RemovePassedGoals input_goals="{goals}" output_goals="{goals}" radius="0.8"/>
          <RateController hz="2.0">
            <ComputePathThroughPoses server_name="shadow/compute_path_through_poses" goals="{goals}" path="{path}"
              planner_id="GridBased" server_timeout="1000" error_code_id="{compute_path_error_code}"/>
          </RateController>
          <FollowPath path="{path}" controller_id="FollowPath" server_timeout="1000" error_code_id="{follow_path_error_code}"/>
        </PipelineSequence>
        <Sequence>
          <Script code="waits = 0" _skipIf="milestones &lt; 2"/>
          <Script code="waits += 1; milestones = 0"/>
          <ScriptCondition code="waits &lt;= 15"/>
          <!-- A controller may refuse a bend that it would cut. Given only a short piece, it drives into the bend. -->
          <ForceSuccess>
            <Sequence>
              <ComputePathThroughPoses server_name="shadow/compute_path_through_poses" goals="{goals}" path="{path}"
                planner_id="GridBased" server_timeout="1000" error_code_id="{compute_path_error_code}"/>
              <TruncatePathLocal input_path="{path}" output_path="{short_path}" distance_forward="0.4" distance_backward="0.0"
                max_robot_pose_search_dist="0.5"/>
              <FollowPath path="{short_path}" controller_id="FollowPath" server_timeout="1000" error_code_id="{follow_path_error_code}"/>
            </Sequence>
          </ForceSuccess>
          <!-- What the laser saw some time ago may be gone by now. -->
          <ForceSuccess _skipIf="waits &lt; 2">
            <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap" server_timeout="1000"/>
          </ForceSuccess>
          <Wait wait_duration="2.0" server_timeout="1000"/>
        </Sequence>
      </RecoveryNode>
    </Sequence>
  </BehaviorTree>
</root>
