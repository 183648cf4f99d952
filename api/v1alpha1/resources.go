package v1alpha1

import "k8s.io/apimachinery/pkg/api/resource"

// LabResources are the resources of hoplab's own containers. A block that is given replaces the defaults whole,
// so an empty one leaves them to the namespace's LimitRange.
type LabResources struct {
	// Medium is for the medium. Absent, it requests 100m of CPU and 32Mi of memory, and has no limits.
	// +optional
	Medium *Resources `json:"medium,omitempty"`

	// Sidecar is for each terminal's sidecar, and its container radio-hold if it has one.
	// Absent, a sidecar requests 5m of CPU and 16Mi of memory, and has no limits.
	// +optional
	Sidecar *Resources `json:"sidecar,omitempty"`
}

// Resources are written as a container's are.
type Resources struct {
	// Requests are what the scheduler sets aside for the container.
	// +optional
	Requests *Amounts `json:"requests,omitempty"`

	// Limits are the most that it may use. One that reaches its limit of CPU is late, and can overload a run.
	// +optional
	Limits *Amounts `json:"limits,omitempty"`
}

// Amounts are quantities as Kubernetes writes them, with no sign or exponent.
type Amounts struct {
	// CPU is in cores, such as 2 or 100m.
	// +optional
	// +kubebuilder:validation:Schemaless
	// +kubebuilder:validation:XIntOrString
	// +kubebuilder:validation:Pattern=`^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$`
	CPU *resource.Quantity `json:"cpu,omitempty"`

	// Memory is in bytes, such as 64Mi.
	// +optional
	// +kubebuilder:validation:Schemaless
	// +kubebuilder:validation:XIntOrString
	// +kubebuilder:validation:Pattern=`^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$`
	Memory *resource.Quantity `json:"memory,omitempty"`

	// EphemeralStorage is in bytes, such as 100Mi.
	// +optional
	// +kubebuilder:validation:Schemaless
	// +kubebuilder:validation:XIntOrString
	// +kubebuilder:validation:Pattern=`^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$`
	EphemeralStorage *resource.Quantity `json:"ephemeral-storage,omitempty"`
}
