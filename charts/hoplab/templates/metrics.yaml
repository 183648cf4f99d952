{{- $operator := list . "operator" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "hoplab.metadata" $operator | nindent 2 }}
spec:
  selector:
    {{- include "hoplab.selector" $operator | nindent 4 }}
  ports:
    - {name: metrics, port: 8080, targetPort: metrics}
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "hoplab.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) .Values.serviceMonitor.labels (include "hoplab.labels" (list . "metrics") | fromYaml) | toJson }}
spec:
  namespaceSelector: {any: true}
  selector:
    matchLabels: {app.kubernetes.io/name: hoplab}
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [operator, medium]}
  endpoints:
    - {port: metrics, interval: {{ .Values.serviceMonitor.interval }}}
{{- end }}
{{- /* An upgrade with --reuse-values has no defaults for the next two. */}}
{{- if (.Values.prometheusRule).enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "hoplab.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) (.Values.prometheusRule.labels | default dict) (include "hoplab.labels" (list . "metrics") | fromYaml) | toJson }}
spec: {{ .Files.Get "monitoring/rules.yaml" | fromYaml | toJson }}
{{- end }}
{{- if (.Values.grafanaDashboard).enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "hoplab.name" . }}-dashboard
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ merge (dict) (.Values.grafanaDashboard.labels | default (dict "grafana_dashboard" "1")) (include "hoplab.labels" (list . "metrics") | fromYaml) | toJson }}
data:
  hoplab.json: {{ .Files.Get "monitoring/dashboard.json" | toJson }}
{{- end }}
