# A test of the chart's rules, for promtool. test/e2e runs them on the real metrics.
rule_files: [../../charts/hoplab/monitoring/rules.yaml]
tests:
  - name: a failure is one alert across a change of the operator's pod, and ends with a pass
    interval: 1m
    input_series:
      - {series: 'hoplab_operator_last_run_passed{pod="a", lab_namespace="lab", session="s"}', values: 0 0 0 stale}
      - {series: 'hoplab_operator_last_run_passed{pod="b", lab_namespace="lab", session="s"}', values: _ _ 0 0 1}
      - {series: 'hoplab_operator_last_run_info{pod="a", lab_namespace="lab", session="s", run="2", reason="Regressed", message="slower"}', values: 1 1 1 stale}
      - {series: 'hoplab_operator_last_run_info{pod="b", lab_namespace="lab", session="s", run="2", reason="Regressed", message="slower"}', values: _ _ 1 1 stale}
      - {series: 'hoplab_operator_last_run_info{pod="b", lab_namespace="lab", session="s", run="3", reason="ExpectationsMet"}', values: _ _ _ _ 1}
      - {series: 'hoplab_operator_last_run_passed{pod="b", lab_namespace="other", session="s"}', values: 1x4}
      - {series: 'hoplab_operator_last_run_info{pod="b", lab_namespace="other", session="s", run="1", reason="ExpectationsMet"}', values: 1x4}
    alert_rule_test:
      - eval_time: 2m
        alertname: HoplabRunFailed
        exp_alerts:
          - exp_labels: {severity: warning, lab_namespace: lab, session: s, run: "2", reason: Regressed, message: slower}
            exp_annotations:
              summary: Run 2 of lab/s failed as Regressed
              description: slower
              evidence: hoplab fetch s --namespace lab --run 2 --out evidence
      - {eval_time: 4m, alertname: HoplabRunFailed}

  - name: a session that cannot start is told of though its message changes, and one that failed is not told of twice
    interval: 1m
    input_series:
      - {series: 'hoplab_operator_session_stalled{lab_namespace="lab", session="s", reason="ImagePullFailed", message="no such image"}', values: 1 1 1 stale}
      - {series: 'hoplab_operator_session_stalled{lab_namespace="lab", session="s", reason="ImagePullFailed", message="backing off"}', values: _ _ _ 1x5}
      - {series: 'hoplab_operator_session_phase{lab_namespace="lab", session="s", phase="Failed"}', values: 0x8}
      - {series: 'hoplab_operator_session_stalled{lab_namespace="lab", session="t", reason="Regressed", message="slower"}', values: 1x8}
      - {series: 'hoplab_operator_session_phase{lab_namespace="lab", session="t", phase="Failed"}', values: 1x8}
    alert_rule_test:
      - {eval_time: 4m, alertname: HoplabSessionCannotRun}
      - eval_time: 6m
        alertname: HoplabSessionCannotRun
        exp_alerts:
          - exp_labels: {severity: warning, lab_namespace: lab, session: s}
            exp_annotations: {summary: lab/s cannot run, description: "ImagePullFailed: backing off"}

  - name: faults of the lab
    interval: 1m
    input_series:
      - {series: 'hoplab_run_overloaded{namespace="lab", session="s", run="1"}', values: 1x20}
      - {series: 'hoplab_run_running{namespace="lab", session="s", run="1"}', values: 1x10 0x9}
      - {series: 'hoplab_operator_medium_connected{lab_namespace="lab", topology="air"}', values: 0x20}
      - {series: 'hoplab_operator_medium_connected{lab_namespace="lab", topology="starting"}', values: 0x5 1x14}
      - {series: 'hoplab_operator_leading{pod="a"}', values: 1x20 stale}
      - {series: 'hoplab_operator_leading{pod="b"}', values: 0x40}
    alert_rule_test:
      - eval_time: 6m
        alertname: HoplabRunOverloaded
        exp_alerts:
          - exp_labels: {severity: warning, namespace: lab, session: s}
            exp_annotations:
              summary: lab/s has not kept real time
              description: Its programs' figures cannot be trusted. Give the lab more CPU, or fewer terminals or packets.
      - {eval_time: 12m, alertname: HoplabRunOverloaded}
      - eval_time: 16m
        alertname: HoplabMediumUnreachable
        exp_alerts:
          - exp_labels: {severity: warning, lab_namespace: lab, topology: air}
            exp_annotations:
              summary: The operator cannot reach the medium of lab/air
              description: See kubectl describe radiotopology air --namespace lab
      - {eval_time: 25m, alertname: HoplabOperatorAbsent}
      - eval_time: 32m
        alertname: HoplabOperatorAbsent
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: No hoplab operator is at work, or none is scraped
              description: Sessions keep their old verdicts whatever is committed, and no failure is reported.
