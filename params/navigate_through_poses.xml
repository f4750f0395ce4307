<!--
  Follows shadow_planner's path, replanned once a second. If no path is within the risk limit the robot
  stands and waits, for the obstacles to move or be seen better; it does not spin or back up blind.
-->
<root BTCPP_format="4" main_tree_to_execute="Shadows">
  <BehaviorTree ID="Shadows">
    <RecoveryNode name="WaitAndRetry" number_of_retries="15">
      <PipelineSequence name="PlanAndFollow">
        <RateController hz="1.0">
          <ReactiveSequence>
            <RemovePassedGoals input_goals="{goals}" output_goals="{goals}" radius="0.5"/>
            <ComputePathThroughPoses server_name="shadow/compute_path_through_poses" goals="{goals}" path="{path}"
              planner_id="GridBased" error_code_id="{compute_path_error_code}"/>
          </ReactiveSequence>
        </RateController>
        <FollowPath path="{path}" controller_id="FollowPath" error_code_id="{follow_path_error_code}"/>
      </PipelineSequence>
      <Wait wait_duration="2.0"/>
    </RecoveryNode>
  </BehaviorTree>
</root>
