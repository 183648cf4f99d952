---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: evidence.hoplab.dev
spec:
  group: hoplab.dev
  names:
    kind: Evidence
    listKind: EvidenceList
    plural: evidence
    singular: evidence
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .session
      name: Session
      type: string
    - jsonPath: .run
      name: Run
      type: integer
    - jsonPath: .reason
      name: Reason
      type: string
    - jsonPath: .message
      name: Message
      priority: 1
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: Evidence is what one run of a MulticastSession left behind, for
          `hoplab fetch`. The session owns it.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          data:
            description: Data is 1 MiB at the most.
            properties:
              capture:
                description: Capture is the last frames of the topology, as pcapng.
                format: byte
                type: string
              checkLogs:
                description: CheckLogs is a tar archive of the ends of the checks'
                  output.
                format: byte
                type: string
              programLogs:
                description: ProgramLogs is a tar archive of the ends of the containers'
                  logs.
                format: byte
                type: string
              recording:
                description: Recording is what the report replays, in JSON.
                format: byte
                type: string
              session:
                description: Session is the MulticastSession as the run left it, in
                  JSON.
                format: byte
                type: string
            type: object
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          message:
            description: Message says the same in a sentence.
            type: string
          metadata:
            type: object
          missing:
            description: Missing has a sentence for each part that could not be kept.
            items:
              type: string
            type: array
            x-kubernetes-list-type: atomic
          reason:
            description: Reason is why the run ended, as in the session's history.
            type: string
          run:
            description: Run is the run's number.
            format: int64
            type: integer
          session:
            description: Session names the MulticastSession.
            type: string
        required:
        - data
        - message
        - reason
        - run
        - session
        type: object
    served: true
    storage: true
    subresources: {}
