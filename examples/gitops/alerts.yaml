# The team's own alerts for the lab. Flux says only "Failed", and these say why.
# Give this the labels that your Prometheus selects rules by, and route on team.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata: {name: babeld, namespace: lab}
spec:
  groups:
    - name: babeld
      rules:
        # Stalled is a run that failed, and also one that cannot start, as when its image is missing.
        - alert: BabeldLabFailed
          expr: max by (reason, message) (hoplab_operator_session_stalled{lab_namespace="lab", session="babeld"})
          labels: {severity: warning, team: routing}
          annotations:
            summary: "The babeld lab failed as {{ $labels.reason }}"
            description: "{{ $labels.message }}"

        # A lab that has stopped running, or has been deleted, fails nothing.
        - alert: BabeldLabSilent
          expr: absent(time() - hoplab_operator_last_run_end_timestamp_seconds{lab_namespace="lab", session="babeld"} < 26 * 3600)
          for: 30m
          labels: {severity: warning, team: routing}
          annotations:
            summary: The babeld lab has given no verdict in the last 26 hours
            description: See kubectl get cronjobs,jobs,multicastsessions --namespace lab
