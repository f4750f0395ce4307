<!--
  Has controller_server follow shadow_planner's path, replanned twice a second. One refusal does not stop the robot in someone's way,
  unless it is for want of fresh data. If driving fails, the robot edges along a new path. It does not spin or back up blind.
  It gives up at once on a goal outside the map, and otherwise after about 30 s without a metre of progress.
  A RecoveryNode counts its retries over the whole trip, so the scripts keep a count of their own, in half seconds.
-->
<root BTCPP_format="4" main_tree_to_execute="Shadows">
  <BehaviorTree ID="Shadows">
    <Sequence>
      <Script code="waits := 0; milestones := 0; grace := 0; stuck := false; compute_path_error_code := 0"/>
      <RecoveryNode name="WaitAndRetry" number_of_retries="10000">
        <PipelineSequence name="PlanAndFollow">
          <!-- It passes a milestone when it starts, and after each metre. -->
          <DistanceController distance="1.0">
            <Script code="milestones += 1"/>
          </DistanceController>
          <RateController hz="2.0">
            <Sequence>
              <!-- grace is how many more refusals the last path may outlast. It does not outlast its goal. -->
              <ForceSuccess>
                <GlobalUpdatedGoal _onSuccess="grace = 0"/>
              </ForceSuccess>
              <Fallback>
                <Timeout msec="10000">
                  <ComputePathToPose server_name="shadow/compute_path_to_pose" goal="{goal}" path="{path}"
                    planner_id="GridBased" server_timeout="1000" error_code_id="{compute_path_error_code}" _onSuccess="grace = 1"/>
                </Timeout>
                <ScriptCondition code="grace &gt; 0 &amp;&amp; compute_path_error_code != 202 &amp;&amp; compute_path_error_code != 207" _onSuccess="grace -= 1"/>
              </Fallback>
            </Sequence>
          </RateController>
          <FollowPath path="{path}" controller_id="FollowPath" server_timeout="1000"
            error_code_id="{follow_path_error_code}" _onFailure="stuck = true"/>
        </PipelineSequence>
        <Sequence>
          <ScriptCondition code="compute_path_error_code != 201 &amp;&amp; compute_path_error_code != 204"/>
          <Script code="waits = 0" _skipIf="milestones &lt; 2"/>
          <Script code="waits += (stuck ? 4 : 1); milestones = 0; grace = 0"/>
          <ScriptCondition code="waits &lt;= 60"/>
          <!-- A controller may refuse a bend that it would cut. Given only a short piece, it drives into the bend. -->
          <ForceSuccess _skipIf="!stuck">
            <Sequence>
              <!-- Someone who has passed may have left marks that the laser is too near to clear. -->
              <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap" server_timeout="1000"/>
              <ComputePathToPose server_name="shadow/compute_path_to_pose" goal="{goal}" path="{path}"
                planner_id="GridBased" server_timeout="1000" error_code_id="{compute_path_error_code}"/>
              <TruncatePathLocal input_path="{path}" output_path="{short_path}" distance_forward="0.4" distance_backward="0.0"
                max_robot_pose_search_dist="0.5"/>
              <FollowPath path="{short_path}" controller_id="FollowPath" server_timeout="1000" error_code_id="{follow_path_error_code}"/>
            </Sequence>
          </ForceSuccess>
          <!-- What the laser saw some time ago may be gone by now. -->
          <ForceSuccess _skipIf="waits &lt; 5">
            <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap" server_timeout="1000"/>
          </ForceSuccess>
          <Wait wait_duration="0.5" server_timeout="1000" _post="stuck = false"/>
        </Sequence>
      </RecoveryNode>
    </Sequence>
  </BehaviorTree>
</root>
