package workload

// IsAdded reports whether a container of a terminal's pod is hoplab's, and not the user's.
func IsAdded(container string) bool { return container == SidecarName || container == holderName }
