# Teaches Argo CD that a session which has passed is Healthy, and one that has failed is Degraded.
#   kubectl -n argocd patch configmap argocd-cm --patch-file examples/gitops/argocd-health.yaml
data:
  resource.customizations.health.hoplab.dev_MulticastSession: &health |
    local status = obj.status or {}
    if status.observedGeneration ~= obj.metadata.generation then
      return {status = "Progressing", message = "waiting for the operator"}
    end
    for annotation, field in pairs({["hoplab.dev/rerun"] = "request", ["hoplab.dev/revision"] = "revision"}) do
      local value = (obj.metadata.annotations or {})[annotation] or ""
      if status.run ~= nil and value ~= "" and value ~= status.run[field] then
        return {status = "Progressing", message = "waiting for the new run"}
      end
    end
    local healthOf = {Ready = "Healthy", Reconciling = "Progressing", Stalled = "Degraded"}
    for _, condition in ipairs(status.conditions or {}) do
      if condition.status == "True" and healthOf[condition.type] ~= nil then
        return {status = healthOf[condition.type], message = condition.message}
      end
    end
    return {status = "Progressing", message = "waiting for the operator"}
  resource.customizations.health.hoplab.dev_RadioTopology: *health
  resource.customizations.health.hoplab.dev_Terminal: *health
