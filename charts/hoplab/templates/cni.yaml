{{- $cni := list . "cni" }}
{{- $name := printf "%s-cni" (include "hoplab.name" .) }}
{{- $folders := list (printf "--conf-dir=/host%s" .Values.cni.confDir) (printf "--bin-dir=/host%s" .Values.cni.binDir) -}}
{{ include "hoplab.account" $cni }}
---
# An installer that is told to stop looks whether its DaemonSet is being deleted.
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "hoplab.metadata" $cni | nindent 2 }}
rules:
  - {apiGroups: [apps], resources: [daemonsets], resourceNames: [{{ $name }}], verbs: [get]}
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  {{- include "hoplab.metadata" $cni | nindent 2 }}
  annotations:
    # Argo CD before 3.3 runs no pre-delete hook. It deletes the last wave first, so the installers keep their account until they end.
    argocd.argoproj.io/sync-wave: "1"
spec:
  selector:
    matchLabels:
      {{- include "hoplab.selector" $cni | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "hoplab.labels" $cni | nindent 8 }}
      {{- with .Values.cni.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      serviceAccountName: {{ $name }}
      # It must start even when the node's CNI config does not work.
      hostNetwork: true
      {{- include "hoplab.scheduling" .Values.cni | indent 6 }}
      containers:
        - name: installer
          image: {{ include "hoplab.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command: {{ concat (list "/installer" "run" (printf "--daemonset=%s" $name)) $folders | toJson }}
          # Commands, because a port on the node's network might be taken.
          startupProbe:
            exec: &check
              command: {{ concat (list "/installer" "check") $folders | toJson }}
            periodSeconds: 2
            timeoutSeconds: 10
            failureThreshold: 1800
          readinessProbe:
            exec: *check
            # Each probe costs a process. But a kubelet that is younger than this period, as on a new cluster, delays the first by a random part of it.
            periodSeconds: 15
            timeoutSeconds: 10
          resources: {{ toJson .Values.cni.resources }}
          terminationMessagePolicy: FallbackToLogsOnError
          securityContext:
            runAsUser: 0
            runAsGroup: 0
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            # On some nodes the CNI folders do not belong to root.
            capabilities: {drop: [ALL], add: [CHOWN, DAC_OVERRIDE]}
            seLinuxOptions: {type: spc_t}
            seccompProfile: {type: RuntimeDefault}
          volumeMounts:
            - {name: conf, mountPath: {{ printf "/host%s" .Values.cni.confDir | quote }}}
            - {name: bin, mountPath: {{ printf "/host%s" .Values.cni.binDir | quote }}}
      volumes:
        - name: conf
          hostPath: {path: {{ quote .Values.cni.confDir }}, type: DirectoryOrCreate}
        - name: bin
          hostPath: {path: {{ quote .Values.cni.binDir }}, type: DirectoryOrCreate}
