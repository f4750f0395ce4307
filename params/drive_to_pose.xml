<!--
  Has shadow_controller follow shadow_planner's route, replanned twice a second. While the planner refuses, the controller keeps the last
  route, on which it still gives way to people and stops for what blocks it. It does not spin or back up blind.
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
                    planner_id="GridBased" server_timeout="1000" error_code_id="{compute_path_error_code}" _onSuccess="grace = 120"/>
                </Timeout>
                <ScriptCondition code="grace &gt; 0" _onSuccess="grace -= 1"/>
              </Fallback>
            </Sequence>
          </RateController>
          <FollowPath server_name="shadow/follow_path" path="{path}" controller_id="FollowPath" server_timeout="1000"
            error_code_id="{follow_path_error_code}" _onFailure="stuck = true"/>
        </PipelineSequence>
        <Sequence>
          <ScriptCondition code="compute_path_error_code != 201 &amp;&amp; compute_path_error_code != 204"/>
          <Script code="waits = 0" _skipIf="milestones &lt; 2"/>
          <Script code="waits += (stuck ? 20 : 1); milestones = 0; grace = 0"/>
          <ScriptCondition code="waits &lt;= 60"/>
          <Wait wait_duration="0.5" server_timeout="1000" _post="stuck = false"/>
        </Sequence>
      </RecoveryNode>
    </Sequence>
  </BehaviorTree>
</root>
