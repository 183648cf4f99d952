---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: terminals.hoplab.dev
spec:
  group: hoplab.dev
  names:
    categories:
    - hoplab
    kind: Terminal
    listKind: TerminalList
    plural: terminals
    shortNames:
    - term
    singular: terminal
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.topology
      name: Topology
      type: string
    - jsonPath: .status.address
      name: Address
      type: string
    - jsonPath: .status.position
      name: Position
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Status
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: Terminal is one device with an ad hoc radio. On a cluster it
          is a pod of the same name.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: Spec describes the terminal's place and movement.
            properties:
              batteryJoules:
                description: |-
                  BatteryJoules is the energy in the terminal's battery. Once the radio has drawn it all, the terminal is down, though its programs go on.
                  It needs the topology's radio.energy. Absent, it never runs out.
                exclusiveMinimum: true
                maximum: 1000000000000
                minimum: 0
                type: number
              channels:
                description: Channels gives the terminal a radio on each, which programs
                  see as radio0, radio1 and so on. Absent, it is [main].
                items:
                  description: ChannelName is main, or the name of one of a topology's
                    channels.
                  maxLength: 32
                  pattern: ^[a-zA-Z0-9][-_a-zA-Z0-9]*$
                  type: string
                maxItems: 8
                minItems: 1
                type: array
                x-kubernetes-list-type: atomic
              gps:
                description: |-
                  GPS gives the terminal's programs two variables. A GET of the URL in $HOPLAB_SELF gives its position, the lab's time, its battery
                  and its neighbours' signals, and a POST moves it. $HOPLAB_NMEA is a source for gpsd.
                type: boolean
              height:
                description: Height is the terminal's height, in metres, which counts
                  in every distance. It is added to a trace's own heights. Absent,
                  it is 0.
                maximum: 10000000
                minimum: -10000000
                type: number
              mobility:
                description: 'Mobility says how the terminal moves: one of randomWaypoint,
                  gaussMarkov, manhattan, group, waypoints and trace. Absent, it stands
                  still.'
                maxProperties: 1
                minProperties: 1
                properties:
                  gaussMarkov:
                    description: GaussMarkov wanders about the area, with a speed
                      and a direction that change smoothly.
                    properties:
                      alpha:
                        description: Alpha is how much of its speed and direction
                          a terminal keeps from one interval to the next. Absent,
                          it is 0.75.
                        maximum: 1
                        minimum: 0
                        type: number
                      directionDeviation:
                        description: DirectionDeviation is the standard deviation
                          of direction about the terminal's own mean, in degrees.
                          Absent, it is 45.
                        maximum: 360
                        minimum: 0
                        type: number
                      interval:
                        description: Interval is the time between changes. Absent,
                          it is 1s.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at least 10ms
                          rule: duration(self) >= duration('10ms')
                      meanSpeed:
                        description: MeanSpeed is in m/s. With 0 the terminal stays
                          where it starts.
                        maximum: 10000
                        minimum: 0
                        type: number
                      speedDeviation:
                        description: SpeedDeviation is the standard deviation of speed,
                          in m/s. Absent, it is a fifth of meanSpeed.
                        minimum: 0
                        type: number
                    required:
                    - meanSpeed
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .speedDeviation
                      message: must not be above half of meanSpeed, since no speed
                        is negative
                      rule: '!has(self.speedDeviation) || self.speedDeviation + self.speedDeviation
                        <= self.meanSpeed'
                  group:
                    description: Group keeps terminals near a centre that moves by
                      random waypoint. It draws their starting places too.
                    properties:
                      maxSpeed:
                        description: MaxSpeed is the highest speed of a group's centre,
                          and of each member, in m/s. With 0 the groups stand still.
                        maximum: 10000
                        minimum: 0
                        type: number
                      minSpeed:
                        description: MinSpeed is the lowest speed of a group's centre
                          on a leg, in m/s. Absent, it is a tenth of maxSpeed.
                        maximum: 10000
                        minimum: 0
                        type: number
                      name:
                        description: |-
                          Name takes the place of size: the Terminals that give one name are one group.
                          A fleet with a size names its groups <fleet>-0, <fleet>-1 and so on.
                        maxLength: 253
                        minLength: 1
                        type: string
                      pause:
                        description: Pause is how long a group rests after each leg.
                          Absent, it does not rest.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                      radius:
                        description: |-
                          Radius is how far from its group's centre a member may be, in metres.
                          Absent, it is 50, or a quarter of the area's shorter side if that is less.
                        maximum: 10000000
                        minimum: 0
                        type: number
                      size:
                        description: Size divides a fleet's Terminals, in order, into
                          groups of so many. The last may be smaller.
                        format: int32
                        maximum: 10000
                        minimum: 1
                        type: integer
                    required:
                    - maxSpeed
                    type: object
                    x-kubernetes-validations:
                    - message: needs exactly one of size, which divides a fleet into
                        groups, and name
                      rule: has(self.size) != has(self.name)
                    - fieldPath: .minSpeed
                      message: must not be above maxSpeed
                      rule: '!has(self.minSpeed) || self.minSpeed <= self.maxSpeed'
                    - fieldPath: .minSpeed
                      message: must be above 0, or the groups would come to a halt
                      rule: '!has(self.minSpeed) || self.minSpeed > 0.0 || self.maxSpeed
                        <= 0.0'
                  manhattan:
                    description: Manhattan follows a grid of streets that fills the
                      area.
                    properties:
                      blockSize:
                        description: BlockSize is the distance between streets, in
                          metres, stretched so that whole blocks fill the area. Absent,
                          it is 100.
                        maximum: 10000000
                        minimum: 1
                        type: number
                      meanSpeed:
                        description: MeanSpeed is in m/s. With 0 the terminal stays
                          where it starts.
                        maximum: 10000
                        minimum: 0
                        type: number
                      speedDeviation:
                        description: SpeedDeviation is the standard deviation of speed,
                          which is uniform, in m/s. Absent, it is a fifth of meanSpeed.
                        minimum: 0
                        type: number
                      turnProbability:
                        description: TurnProbability is that of turning at a crossing,
                          to the left or the right alike. Absent, it is 0.5.
                        maximum: 1
                        minimum: 0
                        type: number
                    required:
                    - meanSpeed
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .speedDeviation
                      message: must not be above half of meanSpeed, since no speed
                        is negative
                      rule: '!has(self.speedDeviation) || self.speedDeviation + self.speedDeviation
                        <= self.meanSpeed'
                  randomWaypoint:
                    description: RandomWaypoint moves to a random place in the topology's
                      area, pauses there, and repeats.
                    properties:
                      maxSpeed:
                        description: MaxSpeed is the highest speed of a leg, in m/s.
                          With 0 the terminal stays where it starts.
                        maximum: 10000
                        minimum: 0
                        type: number
                      minSpeed:
                        description: |-
                          MinSpeed is the lowest speed of a leg, in m/s. Absent, it is a tenth of maxSpeed:
                          with 0, slow legs come to fill the run, and the mean speed decays.
                        maximum: 10000
                        minimum: 0
                        type: number
                      pause:
                        description: Pause is how long the terminal rests after each
                          leg. Absent, it does not rest.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                      steadyState:
                        description: |-
                          SteadyState starts the terminal as if it had always been moving, so that places and speeds do not drift
                          during a run. It draws the starting place too.
                        type: boolean
                    required:
                    - maxSpeed
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .minSpeed
                      message: must not be above maxSpeed
                      rule: '!has(self.minSpeed) || self.minSpeed <= self.maxSpeed'
                    - fieldPath: .minSpeed
                      message: must be above 0 with steadyState, or in that state
                        nothing moves
                      rule: '!has(self.steadyState) || !self.steadyState || !has(self.minSpeed)
                        || self.minSpeed > 0.0 || self.maxSpeed <= 0.0'
                  trace:
                    description: 'Trace follows a movement file: ns-2, BonnMotion,
                      SUMO''s floating cars, a table such as CSV, GPX, the ONE''s
                      or EMANE''s.'
                    properties:
                      activityKey:
                        description: ActivityKey is the key of an ns-2 activity file,
                          which says when the nodes enter and leave.
                        maxLength: 253
                        type: string
                      alwaysPresent:
                        description: AlwaysPresent keeps a node in the scene before
                          the file has it enter, and after it has left.
                        type: boolean
                      configMap:
                        description: ConfigMap is the name of the ConfigMap that holds
                          the file, in data or binaryData.
                        maxLength: 253
                        minLength: 1
                        type: string
                      id:
                        description: ID takes the place of node for an id that is
                          not a whole number.
                        maxLength: 253
                        type: string
                      key:
                        description: Key is the file's key. It may be left out when
                          the ConfigMap holds one file, or one and its ns-2 activity
                          file.
                        maxLength: 253
                        type: string
                      layout:
                        description: |-
                          Layout is for a file whose content does not show it: BonnMotion, or a table's columns, such as "time id x y".
                          A column named - is skipped. Under a header, it may name only some, such as "id=bus time(ms)=clock".
                        maxLength: 1000
                        type: string
                      node:
                        description: |-
                          Node is the id, in the file, of the node that a Terminal follows. It may be left out when the
                          file has one node. A fleet sets it for each of its Terminals.
                        format: int32
                        maximum: 2147483647
                        minimum: 0
                        type: integer
                      offset:
                        description: 'Offset skips so much of the file: the topology''s
                          time 0 is this time of the file.'
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                      units:
                        description: |-
                          Units say whether x and y in a table or a floating-car file are Metres, or Degrees of longitude and latitude.
                          Absent, the content must show it.
                        enum:
                        - Metres
                        - Degrees
                        type: string
                      useHeight:
                        description: UseHeight keeps the file's heights. Otherwise
                          they are dropped.
                        type: boolean
                      zeroSpeedTeleports:
                        description: |-
                          ZeroSpeedTeleports reads an ns-2 setdest with speed 0 as CORE does: the node jumps to the
                          destination. Otherwise it stays where it is, as in ns-2 and ns-3.
                        type: boolean
                    required:
                    - configMap
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .id
                      message: cannot go with node
                      rule: '!has(self.node) || !has(self.id)'
                  waypoints:
                    description: |-
                      Waypoints are joined by straight lines at constant speed. Two at the same time make a jump.
                      The terminal stays at the last.
                    items:
                      description: Waypoint is where a terminal is at a time.
                      properties:
                        at:
                          description: At is the time on the topology's clock.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                        height:
                          description: Height is the height there, in metres. Absent,
                            it is that of the waypoint before, or the terminal's.
                          maximum: 10000000
                          minimum: -10000000
                          type: number
                        position:
                          description: Position is the place, [x, y], in metres.
                          items:
                            maximum: 10000000
                            minimum: -10000000
                            type: number
                          maxItems: 2
                          minItems: 2
                          type: array
                          x-kubernetes-list-type: atomic
                      required:
                      - at
                      - position
                      type: object
                    maxItems: 1000
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: must be in order of time
                      rule: self.map(w, duration(w.at)).isSorted()
                type: object
              number:
                description: |-
                  Number fixes the terminal's addresses: 5 gives it 10.77.0.5, fd68:6c00::5 and the MAC address 02:68:6c:00:00:05.
                  Absent, it has the lowest number that is free, in natural order of name.
                format: int32
                maximum: 10000
                minimum: 1
                type: integer
              position:
                description: |-
                  Position is where the terminal starts, [x, y], in metres. Absent, it is the first waypoint, or else
                  a random place in the topology's area. A trace gives its own.
                items:
                  maximum: 10000000
                  minimum: -10000000
                  type: number
                maxItems: 2
                minItems: 2
                type: array
                x-kubernetes-list-type: atomic
              prefix:
                description: Prefix is the IPv6 prefix that a Gateway announces, such
                  as 2001:db8:1::/64. Absent, it is given a unique one.
                maxLength: 49
                pattern: ^[0-9a-fA-F:]+/[0-9]{1,2}$
                type: string
              range:
                description: Range is how far the terminal's own signal reaches on
                  any channel, in metres. Absent, it is the radio's range.
                maximum: 1000000
                minimum: 1
                type: number
              role:
                description: |-
                  Role is what the terminal is. A MeshNode, the default, is a radio that routes. A Router routes between
                  wires and has no radio. A Gateway is an access router, with wires and a radio. A Host routes nothing,
                  and has a radio unless it has a wire. Only the protocols that use wires treat the roles differently.
                enum:
                - MeshNode
                - Router
                - Gateway
                - Host
                type: string
              template:
                description: Template is a pod template for your own containers in
                  the terminal's pod. A cluster runs them, and so does hoplab run
                  --local.
                type: object
                x-kubernetes-preserve-unknown-fields: true
              topology:
                description: Topology is the name of the RadioTopology whose air the
                  terminal shares.
                maxLength: 253
                minLength: 1
                type: string
            required:
            - topology
            type: object
            x-kubernetes-validations:
            - fieldPath: .prefix
              message: 'needs role: Gateway'
              rule: '!has(self.prefix) || has(self.role) && self.role == ''Gateway'''
          status:
            default:
              observedGeneration: -1
            description: Status is what was last observed.
            properties:
              address:
                description: Address is the IPv4 address of radio0.
                type: string
              conditions:
                description: Conditions are Ready, Reconciling and Stalled.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              ipv6Address:
                description: IPv6Address is the IPv6 address of radio0.
                type: string
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  this status describes; -1 before the first.
                format: int64
                type: integer
              position:
                description: 'Position is where the terminal was last seen, [x, y],
                  in metres: after hoplab run, at the end of the run.'
                items:
                  type: number
                type: array
                x-kubernetes-list-type: atomic
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
