# Prometheus reads this file as it is. Each rule drops the labels of the operator's pod, so that a new pod raises no new alert.
groups:
  - name: hoplab
    rules:
      - alert: HoplabRunFailed
        expr: |
          max by (lab_namespace, session, run, revision, reason, message) (
            hoplab_operator_last_run_info and on (lab_namespace, session) hoplab_operator_last_run_passed == 0
          )
        labels: {severity: warning}
        annotations:
          summary: "Run {{ $labels.run }} of {{ $labels.lab_namespace }}/{{ $labels.session }} failed as {{ $labels.reason }}"
          description: "{{ $labels.message }}"
          evidence: "hoplab fetch {{ $labels.session }} --namespace {{ $labels.lab_namespace }} --run {{ $labels.run }} --out evidence"

      # The message is no label here: it can change while the cause stays, which would restart the wait.
      - alert: HoplabSessionCannotRun
        expr: |
          max by (lab_namespace, session) (
            hoplab_operator_session_stalled unless on (lab_namespace, session) hoplab_operator_session_phase{phase="Failed"} == 1
          )
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.lab_namespace }}/{{ $labels.session }} cannot run"
          description: >-
            {{ range printf "hoplab_operator_session_stalled{lab_namespace=%q, session=%q}" $labels.lab_namespace $labels.session | query -}}
            {{ .Labels.reason }}: {{ .Labels.message }}
            {{- end }}

      - alert: HoplabRunOverloaded
        expr: max by (namespace, session) (hoplab_run_overloaded == 1 and hoplab_run_running == 1)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.namespace }}/{{ $labels.session }} has not kept real time"
          description: Its programs' figures cannot be trusted. Give the lab more CPU, or fewer terminals or packets.

      - alert: HoplabMediumUnreachable
        expr: max by (lab_namespace, topology) (hoplab_operator_medium_connected) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The operator cannot reach the medium of {{ $labels.lab_namespace }}/{{ $labels.topology }}"
          description: "See kubectl describe radiotopology {{ $labels.topology }} --namespace {{ $labels.lab_namespace }}"

      - alert: HoplabOperatorAbsent
        expr: absent(hoplab_operator_leading == 1)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: No hoplab operator is at work, or none is scraped
          description: Sessions keep their old verdicts whatever is committed, and no failure is reported.
