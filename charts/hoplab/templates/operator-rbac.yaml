{{- $operator := list . "operator" }}
{{- $name := printf "%s-operator" (include "hoplab.name" .) -}}
{{ include "hoplab.account" $operator }}
---
# For leader election, the key behind the mediums' secrets, and what the installers report.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "hoplab.metadata" $operator | nindent 2 }}
rules:
  - {apiGroups: [coordination.k8s.io], resources: [leases], verbs: [get, create, update]}
  - {apiGroups: ["", events.k8s.io], resources: [events], verbs: [create, patch]}
  - {apiGroups: [""], resources: [events], verbs: [list]}
  - {apiGroups: [""], resources: [pods], verbs: [get, list]}
  - {apiGroups: [""], resources: [secrets], verbs: [create]}
  - {apiGroups: [""], resources: [secrets], resourceNames: [hoplab-operator-key], verbs: [get]}
{{- /* These rules come from the markers in controllers/, by `make generate`. */}}
{{- $rules := (.Files.Get "generated/role.yaml" | fromYaml).rules }}
{{- if (.Values.networkPolicy).enabled }}
{{- $rules = append $rules (dict "apiGroups" (list "networking.k8s.io") "resources" (list "networkpolicies") "verbs" (list "get" "list" "watch" "create" "update")) }}
{{- end }}
{{- range $namespace := .Values.operator.namespaces | default (list "") }}
{{- $kind := ternary "ClusterRole" "Role" (empty $namespace) }}
{{- $metadata := dict "name" $name "labels" (include "hoplab.labels" $operator | fromYaml) }}
{{- if $namespace }}
{{- $metadata = merge (dict "name" (printf "%s-labs" $name) "namespace" $namespace) $metadata }}
{{- end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  {{- toYaml $metadata | nindent 2 }}
rules:
  {{- toYaml $rules | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  {{- toYaml $metadata | nindent 2 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ $metadata.name }}}
subjects:
  - {kind: ServiceAccount, name: {{ $name }}, namespace: {{ $.Release.Namespace | quote }}}
{{- end }}
