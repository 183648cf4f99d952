{{- $operator := list . "operator" }}
{{- $name := include "hoplab.name" . -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "hoplab.metadata" $operator | nindent 2 }}
spec:
  replicas: {{ .Values.operator.replicas }}
  selector:
    matchLabels:
      {{- include "hoplab.selector" $operator | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "hoplab.labels" $operator | nindent 8 }}
      {{- with .Values.operator.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      serviceAccountName: {{ $name }}-operator
      {{- include "hoplab.scheduling" .Values.operator | indent 6 }}
      containers:
        - name: operator
          image: {{ include "hoplab.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command: [/operator]
          args:
            - {{ printf "--image=%s" (include "hoplab.image" .) | quote }}
            - --image-pull-policy={{ .Values.image.pullPolicy }}
            - --own-service-accounts={{ $name }}-operator,{{ $name }}-cni,{{ $name }}-uninstall
            {{- with .Values.operator.namespaces }}
            - --namespaces={{ join "," . }}
            {{- end }}
            {{- /* An upgrade with --reuse-values has no defaults for these two. */}}
            {{- if (.Values.sidecar).addNetRaw }}
            - --add-net-raw
            {{- end }}
            {{- if (.Values.networkPolicy).enabled }}
            {{- $peer := dict
              "namespaceSelector" (dict "matchLabels" (dict "kubernetes.io/metadata.name" .Release.Namespace))
              "podSelector" (dict "matchLabels" (include "hoplab.selector" $operator | fromYaml)) }}
            - {{ dict "operator" (list $peer) "prometheus" .Values.networkPolicy.prometheus | toJson | printf "--medium-peers=%s" | quote }}
            {{- end }}
            - --leader-elect
            - --health-probe-bind-address=:8081
            - --metrics-bind-address=:8080
            {{- range .Values.operator.extraArgs }}
            - {{ quote . }}
            {{- end }}
          ports:
            - {name: metrics, containerPort: 8080}
            - {name: health, containerPort: 8081}
          livenessProbe:
            httpGet: {path: /healthz, port: health}
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: health}
            periodSeconds: 3
            timeoutSeconds: 3
          resources: {{ toJson .Values.operator.resources }}
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            {{- include "hoplab.restricted" . | nindent 12 }}
