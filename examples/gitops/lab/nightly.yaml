# Runs the lab each night, even if Git has not changed: an image, a Secret or the nodes may have.
apiVersion: batch/v1
kind: CronJob
metadata: {name: nightly}
spec:
  schedule: "0 2 * * *"
  jobTemplate:
    spec:
      template:
        spec:
          serviceAccountName: nightly
          restartPolicy: OnFailure
          containers:
            - name: rerun
              image: registry.example.com/kubectl:v1.31    # any image that has kubectl
              # Flux undoes the edits of a field manager whose name starts with kubectl.
              command: [kubectl, annotate, multicastsession/babeld, hoplab.dev/rerun=$(POD), --overwrite, --field-manager=nightly]
              env:
                - {name: POD, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
---
apiVersion: v1
kind: ServiceAccount
metadata: {name: nightly}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: {name: nightly}
rules:
  - {apiGroups: [hoplab.dev], resources: [multicastsessions], resourceNames: [babeld], verbs: [get, patch]}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: {name: nightly}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: nightly}
subjects:
  - {kind: ServiceAccount, name: nightly}
