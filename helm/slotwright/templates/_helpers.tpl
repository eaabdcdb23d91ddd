{{- define "slotwright.name" -}}
{{- if contains "slotwright" .Release.Name }}{{ .Release.Name }}{{ else }}{{ .Release.Name }}-slotwright{{ end }}-operator
{{- end }}

{{/* For what lies outside the release's namespace, so that two installations do not collide. */}}
{{- define "slotwright.globalName" -}}
{{ include "slotwright.name" . }}-{{ .Release.Namespace }}
{{- end }}

{{- define "slotwright.selector" -}}
app.kubernetes.io/name: slotwright-operator
app.kubernetes.io/instance: {{ .Release.Name }}
{{- end }}

{{- define "slotwright.labels" -}}
{{ include "slotwright.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{/* A role and its binding to the operator: cluster-wide unless a namespace is given. */}}
{{- define "slotwright.grant" -}}
{{- $kind := ternary "ClusterRole" "Role" (empty .namespace) }}
{{- $metadata := dict "name" .name "labels" (include "slotwright.labels" .root | fromYaml) }}
{{- if .namespace }}{{ $_ := set $metadata "namespace" .namespace }}{{ end }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata: {{- toYaml $metadata | nindent 2 }}
rules: {{- include .rules .root | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata: {{- toYaml $metadata | nindent 2 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ .name }}}
subjects:
  - kind: ServiceAccount
    name: {{ include "slotwright.name" .root }}
    namespace: {{ .root.Release.Namespace }}
{{- end }}
