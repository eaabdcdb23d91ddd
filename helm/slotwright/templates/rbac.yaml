{{- define "slotwright.rules.clusters" -}}
- apiGroups: [slotwright.io]
  resources: [redisclusters, redisbackupschedules]
  verbs: [get, list, watch]
- apiGroups: [slotwright.io]
  resources: [redisbackups]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [slotwright.io]
  resources: [redisclusters/status, redisbackups/status, redisbackupschedules/status]
  verbs: [get, patch]
- apiGroups: [batch]
  resources: [jobs]
  verbs: [get, create, delete]
- apiGroups: [apps]
  resources: [statefulsets]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [pods, persistentvolumeclaims]
  verbs: [get, list, watch, patch, delete]
# Setting the owner of an object that exists takes the right to delete it.
- apiGroups: [""]
  resources: [services, configmaps, secrets]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [policy]
  resources: [poddisruptionbudgets]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [networking.k8s.io]
  resources: [networkpolicies]
  verbs: [get, list, watch, create, patch, delete]
- apiGroups: [""]
  resources: [events]
  verbs: [create]
{{- end }}

{{- define "slotwright.rules.nodes" -}}
- apiGroups: [""]
  resources: [nodes]
  verbs: [get]
{{- end }}

{{- define "slotwright.rules.election" -}}
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  verbs: [create]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  resourceNames: [slotwright-operator]
  verbs: [get, update, patch]
{{- end }}

{{- $name := include "slotwright.globalName" . }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ include "slotwright.name" . }}
  namespace: {{ .Release.Namespace }}
  labels: {{- include "slotwright.labels" . | nindent 4 }}
{{- range .Values.watchNamespaces | default (list "") }}
{{ include "slotwright.grant" (dict "root" $ "name" $name "namespace" . "rules" "slotwright.rules.clusters") }}
{{- end }}
{{- if .Values.rbac.readNodes }}
{{ include "slotwright.grant" (dict "root" . "name" (print $name "-nodes") "rules" "slotwright.rules.nodes") }}
{{- end }}
{{ include "slotwright.grant" (dict "root" . "name" (print $name "-election") "namespace" .Release.Namespace "rules" "slotwright.rules.election") }}
