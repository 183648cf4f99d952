---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: operator
rules:
- apiGroups:
  - ""
  resources:
  - configmaps
  verbs:
  - get
  - list
  - watch
- apiGroups:
  - ""
  resources:
  - pods
  verbs:
  - create
  - delete
  - get
  - list
  - watch
- apiGroups:
  - ""
  resources:
  - pods/log
  verbs:
  - get
- apiGroups:
  - ""
  resources:
  - secrets
  verbs:
  - create
  - update
- apiGroups:
  - ""
  resources:
  - services
  verbs:
  - create
  - get
  - list
  - watch
- apiGroups:
  - events.k8s.io
  resources:
  - events
  verbs:
  - create
  - patch
- apiGroups:
  - hoplab.dev
  resources:
  - evidence
  verbs:
  - create
  - delete
  - list
  - patch
- apiGroups:
  - hoplab.dev
  resources:
  - multicastsessions
  - radiotopologies
  verbs:
  - list
  - watch
- apiGroups:
  - hoplab.dev
  resources:
  - multicastsessions/status
  - radiotopologies/finalizers
  - radiotopologies/status
  - terminals/finalizers
  - terminals/status
  verbs:
  - update
- apiGroups:
  - hoplab.dev
  resources:
  - terminals
  verbs:
  - create
  - delete
  - get
  - list
  - update
  - watch
