{{- /* Whoever may view or edit a namespace may do the same with its experiments. Only the operator writes Evidence. */}}
{{- if not .Values.operator.namespaces }}
{{- $kinds := list }}
{{- range $path, $_ := .Files.Glob "generated/crds/*.yaml" }}
{{- $kinds = append $kinds (base $path | trimPrefix "hoplab.dev_" | trimSuffix ".yaml") }}
{{- end }}
{{- range $role, $verbs := dict "view" (list "get" "list" "watch") "edit" (list "create" "update" "patch" "delete" "deletecollection") }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "hoplab.name" $ }}-{{ $role }}
  labels:
    {{- include "hoplab.labels" (list $ "rbac") | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-{{ $role }}: "true"
rules:
  - {apiGroups: [hoplab.dev], resources: {{ toJson (without $kinds "evidence") }}, verbs: {{ toJson $verbs }}}
  - {apiGroups: [hoplab.dev], resources: [evidence], verbs: {{ toJson (without $verbs "create" "update" "patch") }}}
{{- end }}
{{- end }}
