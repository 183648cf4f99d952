---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: radiotopologies.hoplab.dev
spec:
  group: hoplab.dev
  names:
    categories:
    - hoplab
    kind: RadioTopology
    listKind: RadioTopologyList
    plural: radiotopologies
    shortNames:
    - topo
    singular: radiotopology
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.radio.standard
      name: Standard
      type: string
    - jsonPath: .status.terminals
      name: Terminals
      type: integer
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
        description: RadioTopology is a field of terminals that share radio channels,
          and perhaps a cell.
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
            default: {}
            description: Spec describes the air that terminals share.
            properties:
              area:
                default:
                - 1000
                - 1000
                description: Area is the field, [width, height], in metres from [0,
                  0], in which terminals are placed and move at random.
                items:
                  maximum: 10000000
                  minimum: 1
                  type: number
                maxItems: 2
                minItems: 2
                type: array
                x-kubernetes-list-type: atomic
              cell:
                description: Cell adds a cellular base station, which the CellularAssisted
                  protocol needs.
                properties:
                  position:
                    description: Position is the base station's place, [x, y], in
                      metres.
                    items:
                      maximum: 10000000
                      minimum: -10000000
                      type: number
                    maxItems: 2
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                  radius:
                    description: Radius is the reach of the cell, in metres.
                    maximum: 10000000
                    minimum: 1
                    type: number
                required:
                - position
                - radius
                type: object
              channels:
                description: Channels are further radio channels, each with its own
                  settings and its own contention.
                items:
                  description: Channel is a further radio channel. Frames on it neither
                    disturb nor are heard on any other.
                  properties:
                    name:
                      description: Name is what Terminals, links and results call
                        it. It cannot be main.
                      maxLength: 32
                      pattern: ^[a-zA-Z0-9][-_a-zA-Z0-9]*$
                      type: string
                    radio:
                      description: Radio describes every radio on the channel. Absent,
                        it is the same as spec.radio.
                      properties:
                        energy:
                          description: Energy is as in spec.radio. It needs spec.radio.energy,
                            and is that if absent.
                          properties:
                            idleWatts:
                              description: IdleWatts is drawn at all other times,
                                unless the terminal is down. Absent, it is 0.
                              maximum: 100000
                              minimum: 0
                              type: number
                            receiveWatts:
                              description: ReceiveWatts is drawn while it follows
                                a frame, whoever that is for.
                              maximum: 100000
                              minimum: 0
                              type: number
                            transmitWatts:
                              description: TransmitWatts is drawn while it sends at
                                full power.
                              maximum: 100000
                              minimum: 0
                              type: number
                          required:
                          - receiveWatts
                          - transmitWatts
                          type: object
                        fading:
                          description: Fading is as in spec.radio.
                          properties:
                            coherence:
                              description: Coherence is how long a pair's fade lasts.
                                Absent, each frame and receiver draws afresh.
                              maxLength: 32
                              pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                              type: string
                            m:
                              description: M is the shape, of at least 0.5. 1 is Rayleigh
                                fading, and a larger one fades less. Absent, it is
                                1.
                              maximum: 100
                              type: number
                              x-kubernetes-validations:
                              - message: must be at least 0.5
                                rule: self >= 0.5
                          type: object
                        hardwareSpreadDB:
                          description: HardwareSpreadDB is as in spec.radio.
                          maximum: 10
                          minimum: 0
                          type: number
                        multicastRateMbps:
                          description: MulticastRateMbps is as in spec.radio.
                          exclusiveMinimum: true
                          maximum: 100000
                          minimum: 0.0001
                          type: number
                        pathLossExponent:
                          description: PathLossExponent is as in spec.radio. Absent,
                            it is 3.
                          maximum: 8
                          minimum: 1
                          type: number
                        propagation:
                          description: Propagation is as in spec.radio. Absent, it
                            is Disk.
                          enum:
                          - Disk
                          - FreeSpace
                          - TwoRayGround
                          - LogDistance
                          type: string
                        queueDelay:
                          description: QueueDelay is as in spec.radio. Absent, it
                            is 500ms.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                          x-kubernetes-validations:
                          - message: must be above 0s and at most 1h
                            rule: duration(self) > duration('0s') && duration(self)
                              <= duration('1h')
                        queuePackets:
                          description: QueuePackets is as in spec.radio. Absent, it
                            is 500.
                          format: int32
                          maximum: 10000
                          minimum: 1
                          type: integer
                        range:
                          description: Range is as in spec.radio. Absent, it is 250.
                          maximum: 1000000
                          minimum: 1
                          type: number
                        rateMbps:
                          description: RateMbps is as in spec.radio.
                          exclusiveMinimum: true
                          maximum: 100000
                          minimum: 0.0001
                          type: number
                        retryLimit:
                          description: RetryLimit is as in spec.radio. Absent, it
                            is 7.
                          format: int32
                          maximum: 255
                          minimum: 1
                          type: integer
                        rtsThreshold:
                          description: RTSThreshold is as in spec.radio.
                          format: int32
                          maximum: 65535
                          minimum: 0
                          type: integer
                        shadowing:
                          description: Shadowing is as in spec.radio.
                          properties:
                            distance:
                              description: Distance is about how many metres a pair
                                moves before its shadowing has changed. Absent, it
                                is 50.
                              exclusiveMinimum: true
                              minimum: 0.001
                              type: number
                            sigmaDB:
                              description: SigmaDB is the standard deviation, in dB.
                              maximum: 20
                              minimum: 0
                              type: number
                          required:
                          - sigmaDB
                          type: object
                        standard:
                          description: Standard is as in spec.radio. Absent, it is
                            802.11b.
                          enum:
                          - 802.11b
                          - 802.11g
                          - Ideal
                          type: string
                        txPowerDBm:
                          description: TxPowerDBm is as in spec.radio.
                          maximum: 60
                          minimum: -50
                          type: number
                      type: object
                  required:
                  - name
                  type: object
                maxItems: 32
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              faults:
                description: Faults take a terminal, a link or the cell out of service
                  at set times.
                items:
                  description: Fault takes one thing out of service for a time.
                  properties:
                    at:
                      description: At is when the fault begins, on the topology's
                        clock.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    between:
                      description: Between names two Terminals whose radio link, and
                        any wire, goes down.
                      items:
                        description: Name is the name of another object in the same
                          namespace.
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                      x-kubernetes-validations:
                      - message: must name two different Terminals
                        rule: size(self) != 2 || self[0] != self[1]
                    cell:
                      description: Cell, when true, takes the cell out of service.
                      type: boolean
                    only:
                      description: Only narrows between to the pair's Wire, or to
                        its Radio link on every channel. Absent, both go down.
                      enum:
                      - Wire
                      - Radio
                      type: string
                    powerOff:
                      description: |-
                        PowerOff, when true, also kills the Terminal's programs. At until they start afresh, with an empty /tmp and /run,
                        and with their volumes as they left them. Absent, they go on running.
                      type: boolean
                    terminal:
                      description: 'Terminal names a Terminal that fails: it sends
                        and hears nothing.'
                      maxLength: 253
                      minLength: 1
                      type: string
                    until:
                      description: Until is when it ends. Absent, it never does.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                  required:
                  - at
                  type: object
                  x-kubernetes-validations:
                  - message: 'needs exactly one of terminal, between and cell: true'
                    rule: '[has(self.terminal), has(self.between), has(self.cell)
                      && self.cell].exists_one(x, x)'
                  - fieldPath: .until
                    message: must be later than at
                    rule: '!has(self.until) || duration(self.until) > duration(self.at)'
                  - fieldPath: .powerOff
                    message: needs terminal
                    rule: '!has(self.powerOff) || !self.powerOff || has(self.terminal)'
                  - fieldPath: .only
                    message: needs between
                    rule: '!has(self.only) || has(self.between)'
                maxItems: 10000
                type: array
                x-kubernetes-list-type: atomic
              fleets:
                description: Fleets make many like Terminals at once.
                items:
                  description: Fleet makes the Terminals <name>-0, <name>-1 and so
                    on.
                  properties:
                    batteryJoules:
                      description: |-
                        BatteryJoules is the energy in each Terminal's battery. Once the radio has drawn it all, the Terminal is down.
                        It needs the topology's radio.energy. Absent, it never runs out.
                      exclusiveMinimum: true
                      maximum: 1000000000000
                      minimum: 0
                      type: number
                    channels:
                      description: Channels gives each Terminal a radio on each, which
                        programs see as radio0, radio1 and so on. Absent, it is [main].
                      items:
                        description: ChannelName is main, or the name of one of a
                          topology's channels.
                        maxLength: 32
                        pattern: ^[a-zA-Z0-9][-_a-zA-Z0-9]*$
                        type: string
                      maxItems: 8
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: atomic
                    count:
                      description: |-
                        Count is how many Terminals to make. A fleet with a trace has one for each node in the file,
                        <name>-<node id>, and count then keeps only the first so many.
                      format: int32
                      maximum: 10000
                      minimum: 0
                      type: integer
                    gps:
                      description: GPS gives each Terminal's programs $HOPLAB_SELF
                        and $HOPLAB_NMEA, as a Terminal's gps does.
                      type: boolean
                    height:
                      description: Height is each Terminal's height, in metres, which
                        counts in every distance. It is added to a trace's own heights.
                        Absent, it is 0.
                      maximum: 10000000
                      minimum: -10000000
                      type: number
                    labels:
                      additionalProperties:
                        type: string
                      description: Labels are put on each Terminal, for selectors.
                      maxProperties: 64
                      type: object
                    mobility:
                      description: 'Mobility says how each Terminal moves: one of
                        randomWaypoint, gaussMarkov, manhattan, group, waypoints and
                        trace. Absent, they stand still.'
                      maxProperties: 1
                      minProperties: 1
                      properties:
                        gaussMarkov:
                          description: GaussMarkov wanders about the area, with a
                            speed and a direction that change smoothly.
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
                              description: MeanSpeed is in m/s. With 0 the terminal
                                stays where it starts.
                              maximum: 10000
                              minimum: 0
                              type: number
                            speedDeviation:
                              description: SpeedDeviation is the standard deviation
                                of speed, in m/s. Absent, it is a fifth of meanSpeed.
                              minimum: 0
                              type: number
                          required:
                          - meanSpeed
                          type: object
                          x-kubernetes-validations:
                          - fieldPath: .speedDeviation
                            message: must not be above half of meanSpeed, since no
                              speed is negative
                            rule: '!has(self.speedDeviation) || self.speedDeviation
                              + self.speedDeviation <= self.meanSpeed'
                        group:
                          description: Group keeps terminals near a centre that moves
                            by random waypoint. It draws their starting places too.
                          properties:
                            maxSpeed:
                              description: MaxSpeed is the highest speed of a group's
                                centre, and of each member, in m/s. With 0 the groups
                                stand still.
                              maximum: 10000
                              minimum: 0
                              type: number
                            minSpeed:
                              description: MinSpeed is the lowest speed of a group's
                                centre on a leg, in m/s. Absent, it is a tenth of
                                maxSpeed.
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
                              description: Pause is how long a group rests after each
                                leg. Absent, it does not rest.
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
                              description: Size divides a fleet's Terminals, in order,
                                into groups of so many. The last may be smaller.
                              format: int32
                              maximum: 10000
                              minimum: 1
                              type: integer
                          required:
                          - maxSpeed
                          type: object
                          x-kubernetes-validations:
                          - message: needs exactly one of size, which divides a fleet
                              into groups, and name
                            rule: has(self.size) != has(self.name)
                          - fieldPath: .minSpeed
                            message: must not be above maxSpeed
                            rule: '!has(self.minSpeed) || self.minSpeed <= self.maxSpeed'
                          - fieldPath: .minSpeed
                            message: must be above 0, or the groups would come to
                              a halt
                            rule: '!has(self.minSpeed) || self.minSpeed > 0.0 || self.maxSpeed
                              <= 0.0'
                        manhattan:
                          description: Manhattan follows a grid of streets that fills
                            the area.
                          properties:
                            blockSize:
                              description: BlockSize is the distance between streets,
                                in metres, stretched so that whole blocks fill the
                                area. Absent, it is 100.
                              maximum: 10000000
                              minimum: 1
                              type: number
                            meanSpeed:
                              description: MeanSpeed is in m/s. With 0 the terminal
                                stays where it starts.
                              maximum: 10000
                              minimum: 0
                              type: number
                            speedDeviation:
                              description: SpeedDeviation is the standard deviation
                                of speed, which is uniform, in m/s. Absent, it is
                                a fifth of meanSpeed.
                              minimum: 0
                              type: number
                            turnProbability:
                              description: TurnProbability is that of turning at a
                                crossing, to the left or the right alike. Absent,
                                it is 0.5.
                              maximum: 1
                              minimum: 0
                              type: number
                          required:
                          - meanSpeed
                          type: object
                          x-kubernetes-validations:
                          - fieldPath: .speedDeviation
                            message: must not be above half of meanSpeed, since no
                              speed is negative
                            rule: '!has(self.speedDeviation) || self.speedDeviation
                              + self.speedDeviation <= self.meanSpeed'
                        randomWaypoint:
                          description: RandomWaypoint moves to a random place in the
                            topology's area, pauses there, and repeats.
                          properties:
                            maxSpeed:
                              description: MaxSpeed is the highest speed of a leg,
                                in m/s. With 0 the terminal stays where it starts.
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
                              description: Pause is how long the terminal rests after
                                each leg. Absent, it does not rest.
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
                            message: must be above 0 with steadyState, or in that
                              state nothing moves
                            rule: '!has(self.steadyState) || !self.steadyState ||
                              !has(self.minSpeed) || self.minSpeed > 0.0 || self.maxSpeed
                              <= 0.0'
                        trace:
                          description: 'Trace follows a movement file: ns-2, BonnMotion,
                            SUMO''s floating cars, a table such as CSV, GPX, the ONE''s
                            or EMANE''s.'
                          properties:
                            activityKey:
                              description: ActivityKey is the key of an ns-2 activity
                                file, which says when the nodes enter and leave.
                              maxLength: 253
                              type: string
                            alwaysPresent:
                              description: AlwaysPresent keeps a node in the scene
                                before the file has it enter, and after it has left.
                              type: boolean
                            configMap:
                              description: ConfigMap is the name of the ConfigMap
                                that holds the file, in data or binaryData.
                              maxLength: 253
                              minLength: 1
                              type: string
                            id:
                              description: ID takes the place of node for an id that
                                is not a whole number.
                              maxLength: 253
                              type: string
                            key:
                              description: Key is the file's key. It may be left out
                                when the ConfigMap holds one file, or one and its
                                ns-2 activity file.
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
                              description: 'Offset skips so much of the file: the
                                topology''s time 0 is this time of the file.'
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
                                description: Height is the height there, in metres.
                                  Absent, it is that of the waypoint before, or the
                                  terminal's.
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
                    name:
                      description: Name begins the name of each Terminal, and is the
                        value of its label hoplab.dev/fleet.
                      maxLength: 52
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                      type: string
                    placement:
                      description: Placement says where in the area the Terminals
                        start. Absent, it is Random. A trace gives its own places.
                      enum:
                      - Random
                      - Grid
                      type: string
                    range:
                      description: Range is how far each Terminal's own signal reaches
                        on any channel, in metres. Absent, it is the radio's range.
                      maximum: 1000000
                      minimum: 1
                      type: number
                    role:
                      description: Role is each Terminal's role. Absent, it is MeshNode.
                      enum:
                      - MeshNode
                      - Router
                      - Gateway
                      - Host
                      type: string
                    template:
                      description: Template is a pod template for your own containers
                        in each Terminal's pod. A cluster runs them, and so does hoplab
                        run --local.
                      type: object
                      x-kubernetes-preserve-unknown-fields: true
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - fieldPath: .count
                    message: is needed unless mobility is a trace
                    reason: FieldValueRequired
                    rule: has(self.count) || has(self.mobility) && has(self.mobility.trace)
                maxItems: 64
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
              links:
                description: Links override the radio for pairs of Terminals. A pair
                  may have several, at times that do not overlap.
                items:
                  description: Link overrides the radio for a pair. Unless it is down,
                    the two hear each other at any distance.
                  properties:
                    at:
                      description: At is when the entry begins to hold, on the topology's
                        clock. Absent, it holds from the start.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    between:
                      description: Between names the two Terminals.
                      items:
                        description: Name is the name of another object in the same
                          namespace.
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                      x-kubernetes-validations:
                      - message: must name two different Terminals
                        rule: size(self) != 2 || self[0] != self[1]
                    channel:
                      description: |-
                        Channel makes the entry hold only on that channel, where it wins over one that names none.
                        Absent, it holds on every channel that the two share.
                      maxLength: 32
                      pattern: ^[a-zA-Z0-9][-_a-zA-Z0-9]*$
                      type: string
                    delay:
                      description: Delay is added before a frame is handed to the
                        receiver.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                      x-kubernetes-validations:
                      - message: must be at most 1m
                        rule: duration(self) <= duration('1m')
                    down:
                      description: Down keeps the two from hearing each other, however
                        near they are.
                      type: boolean
                    loss:
                      description: Loss is the chance that a frame is lost, from 0
                        to 1.
                      maximum: 1
                      minimum: 0
                      type: number
                    oneWay:
                      description: OneWay makes the entry hold only for frames from
                        the first Terminal to the second.
                      type: boolean
                    until:
                      description: Until is when it ends, and the radio decides again.
                        Absent, it never does.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                  required:
                  - between
                  type: object
                  x-kubernetes-validations:
                  - fieldPath: .until
                    message: must be later than at
                    rule: '!has(self.until) || duration(self.until) > duration(has(self.at)
                      ? self.at : ''0s'')'
                maxItems: 10000
                type: array
                x-kubernetes-list-type: atomic
              obstacles:
                description: Obstacles are walls that weaken or block the radio.
                items:
                  description: Obstacle is a wall.
                  properties:
                    lossDB:
                      description: LossDB is what each crossing costs a signal. It
                        needs a propagation other than Disk. Absent, the wall blocks.
                      maximum: 1000
                      minimum: 0
                      type: number
                    points:
                      description: Points are joined by straight lines. Repeat the
                        first at the end to close a building.
                      items:
                        description: Point is a place on the plane, [x, y], in metres.
                          It is a list because kubectl reads the key y as true.
                        items:
                          maximum: 10000000
                          minimum: -10000000
                          type: number
                        maxItems: 2
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                      maxItems: 1000
                      minItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                  required:
                  - points
                  type: object
                maxItems: 10000
                type: array
                x-kubernetes-list-type: atomic
              origin:
                description: Origin is where [0, 0] is on the globe, for movement
                  files in degrees and for $HOPLAB_NMEA. Absent, it is the south-west
                  corner of those files, or else 0° N, 0° E.
                properties:
                  latitude:
                    description: Latitude is north of the equator.
                    maximum: 90
                    minimum: -90
                    type: number
                  longitude:
                    description: Longitude is east of Greenwich.
                    maximum: 180
                    minimum: -180
                    type: number
                required:
                - latitude
                - longitude
                type: object
              radio:
                default: {}
                description: Radio describes every radio on the main channel.
                properties:
                  energy:
                    description: Energy is the power that the radio draws. It adds
                      energy to the results, and lets batteries run out.
                    properties:
                      idleWatts:
                        description: IdleWatts is drawn at all other times, unless
                          the terminal is down. Absent, it is 0.
                        maximum: 100000
                        minimum: 0
                        type: number
                      receiveWatts:
                        description: ReceiveWatts is drawn while it follows a frame,
                          whoever that is for.
                        maximum: 100000
                        minimum: 0
                        type: number
                      transmitWatts:
                        description: TransmitWatts is drawn while it sends at full
                          power.
                        maximum: 100000
                        minimum: 0
                        type: number
                    required:
                    - receiveWatts
                    - transmitWatts
                    type: object
                  fading:
                    description: Fading makes the power of each frame vary at random
                      about its mean. It needs a propagation other than Disk.
                    properties:
                      coherence:
                        description: Coherence is how long a pair's fade lasts. Absent,
                          each frame and receiver draws afresh.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                      m:
                        description: M is the shape, of at least 0.5. 1 is Rayleigh
                          fading, and a larger one fades less. Absent, it is 1.
                        maximum: 100
                        type: number
                        x-kubernetes-validations:
                        - message: must be at least 0.5
                          rule: self >= 0.5
                    type: object
                  hardwareSpreadDB:
                    description: |-
                      HardwareSpreadDB is the standard deviation, in dB, of each terminal's transmit power and of its noise floor.
                      Links then differ by direction. It needs a propagation other than Disk.
                    maximum: 10
                    minimum: 0
                    type: number
                  multicastRateMbps:
                    description: MulticastRateMbps is the rate of broadcast and multicast
                      frames, which real Wi-Fi sends slowly. Absent, it is rateMbps.
                    exclusiveMinimum: true
                    maximum: 100000
                    minimum: 0.0001
                    type: number
                  pathLossExponent:
                    default: 3
                    description: PathLossExponent is the exponent of LogDistance propagation.
                    maximum: 8
                    minimum: 1
                    type: number
                  propagation:
                    default: Disk
                    description: Propagation picks how power falls with distance.
                    enum:
                    - Disk
                    - FreeSpace
                    - TwoRayGround
                    - LogDistance
                    type: string
                  queueDelay:
                    default: 500ms
                    description: QueueDelay is how long a frame may wait in the transmit
                      queue before it is dropped.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be above 0s and at most 1h
                      rule: duration(self) > duration('0s') && duration(self) <= duration('1h')
                  queuePackets:
                    default: 500
                    description: QueuePackets is how many frames a terminal's transmit
                      queue holds.
                    format: int32
                    maximum: 10000
                    minimum: 1
                    type: integer
                  range:
                    default: 250
                    description: Range is the farthest that a frame is received with
                      no interference, in metres, under any propagation.
                    maximum: 1000000
                    minimum: 1
                    type: number
                  rateMbps:
                    description: |-
                      RateMbps is the data rate in Mbit/s: 1, 2, 5.5 or 11 for 802.11b; 6, 9, 12, 18, 24, 36, 48 or 54 for
                      802.11g; any for Ideal. Absent, it is 2, 6 and 54 in turn.
                    exclusiveMinimum: true
                    maximum: 100000
                    minimum: 0.0001
                    type: number
                  retryLimit:
                    default: 7
                    description: RetryLimit is how many times a unicast frame is transmitted
                      in all.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                  rtsThreshold:
                    description: RTSThreshold makes unicast frames of more than so
                      many bytes use RTS and CTS. Absent, none do.
                    format: int32
                    maximum: 65535
                    minimum: 0
                    type: integer
                  shadowing:
                    description: |-
                      Shadowing gives each pair of terminals a gain or loss of its own, which changes as they move.
                      It needs a propagation other than Disk.
                    properties:
                      distance:
                        description: Distance is about how many metres a pair moves
                          before its shadowing has changed. Absent, it is 50.
                        exclusiveMinimum: true
                        minimum: 0.001
                        type: number
                      sigmaDB:
                        description: SigmaDB is the standard deviation, in dB.
                        maximum: 20
                        minimum: 0
                        type: number
                    required:
                    - sigmaDB
                    type: object
                  standard:
                    default: 802.11b
                    description: Standard picks the physical layer and the medium
                      access rules. Ideal has no contention, and no loss in range.
                    enum:
                    - 802.11b
                    - 802.11g
                    - Ideal
                    type: string
                  txPowerDBm:
                    description: |-
                      TxPowerDBm is the transmit power, in place of range. Each rate then reaches as far as its errors allow.
                      It needs a propagation other than Disk.
                    maximum: 60
                    minimum: -50
                    type: number
                type: object
                x-kubernetes-validations:
                - fieldPath: .rateMbps
                  message: must be 1, 2, 5.5 or 11 for 802.11b
                  rule: '!has(self.rateMbps) || self.standard != ''802.11b'' || self.rateMbps
                    in [1.0, 2.0, 5.5, 11.0]'
                - fieldPath: .rateMbps
                  message: must be 6, 9, 12, 18, 24, 36, 48 or 54 for 802.11g
                  rule: '!has(self.rateMbps) || self.standard != ''802.11g'' || self.rateMbps
                    in [6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0]'
              releasePods:
                description: ReleasePods, when true, lets the lab have pods only while
                  a session needs them. Only a cluster uses it.
                type: boolean
              resources:
                description: Resources are those of the containers that hoplab adds
                  to the lab. Only a cluster uses them.
                properties:
                  medium:
                    description: Medium is for the medium. Absent, it requests 100m
                      of CPU and 32Mi of memory, and has no limits.
                    properties:
                      limits:
                        description: Limits are the most that it may use. One that
                          reaches its limit of CPU is late, and can overload a run.
                        properties:
                          cpu:
                            description: CPU is in cores, such as 2 or 100m.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          ephemeral-storage:
                            description: EphemeralStorage is in bytes, such as 100Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          memory:
                            description: Memory is in bytes, such as 64Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                        type: object
                      requests:
                        description: Requests are what the scheduler sets aside for
                          the container.
                        properties:
                          cpu:
                            description: CPU is in cores, such as 2 or 100m.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          ephemeral-storage:
                            description: EphemeralStorage is in bytes, such as 100Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          memory:
                            description: Memory is in bytes, such as 64Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                        type: object
                    type: object
                  sidecar:
                    description: |-
                      Sidecar is for each terminal's sidecar, and its container radio-hold if it has one.
                      Absent, a sidecar requests 5m of CPU and 16Mi of memory, and has no limits.
                    properties:
                      limits:
                        description: Limits are the most that it may use. One that
                          reaches its limit of CPU is late, and can overload a run.
                        properties:
                          cpu:
                            description: CPU is in cores, such as 2 or 100m.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          ephemeral-storage:
                            description: EphemeralStorage is in bytes, such as 100Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          memory:
                            description: Memory is in bytes, such as 64Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                        type: object
                      requests:
                        description: Requests are what the scheduler sets aside for
                          the container.
                        properties:
                          cpu:
                            description: CPU is in cores, such as 2 or 100m.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          ephemeral-storage:
                            description: EphemeralStorage is in bytes, such as 100Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                          memory:
                            description: Memory is in bytes, such as 64Mi.
                            pattern: ^[0-9]{1,18}([.][0-9]{1,9})?([KMGT]i|[mkMGT])?$
                            x-kubernetes-int-or-string: true
                        type: object
                    type: object
                type: object
              seed:
                default: 1
                description: 'Seed fixes every random choice: placement, movement,
                  the radio and the protocols.'
                format: int64
                minimum: 0
                type: integer
              seeds:
                description: |-
                  Seeds runs the topology's sessions so many times, with seed, seed+1 and so on, for one verdict. Results and
                  bounds use the means, and every check must pass each time. Absent, it is 1.
                format: int32
                maximum: 100
                minimum: 1
                type: integer
              unicastRouting:
                description: |-
                  UnicastRouting carries programs' unicast packets over several hops. ShortestPath knows every route at once, and
                  DSR finds them with messages of its own. Absent, it is None: such packets go one hop.
                enum:
                - None
                - ShortestPath
                - DSR
                type: string
              wires:
                description: Wires join pairs of Terminals. MoSReM, PrefixMesh, PIM
                  and HomeAgent route over them, and programs can send unicast over
                  them.
                items:
                  description: Wire is a full-duplex link between two Terminals. Unicast
                    routes follow the cheapest path over wires.
                  properties:
                    between:
                      description: Between names the two Terminals.
                      items:
                        description: Name is the name of another object in the same
                          namespace.
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 2
                      minItems: 2
                      type: array
                      x-kubernetes-list-type: atomic
                      x-kubernetes-validations:
                      - message: must name two different Terminals
                        rule: size(self) != 2 || self[0] != self[1]
                    cost:
                      description: Cost is what routing counts for the wire. Absent,
                        it is 1.
                      format: int32
                      maximum: 65535
                      minimum: 1
                      type: integer
                    delay:
                      description: Delay is the time from one end to the other. Absent,
                        it is 1ms.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                      x-kubernetes-validations:
                      - message: must be at most 10s
                        rule: duration(self) <= duration('10s')
                    down:
                      description: Down takes the wire out of service.
                      type: boolean
                    interface:
                      description: Interface is the name under which programs at both
                        ends see the wire, such as eth1. Absent, they reach it through
                        radio0.
                      maxLength: 15
                      pattern: ^[a-zA-Z][-_a-zA-Z0-9]*$
                      type: string
                    loss:
                      description: Loss is the chance that a frame is lost, each way,
                        from 0 to 1.
                      maximum: 1
                      minimum: 0
                      type: number
                    rateMbps:
                      description: RateMbps is the rate each way, in Mbit/s. Absent,
                        it is 100.
                      exclusiveMinimum: true
                      maximum: 1000000
                      minimum: 0.001
                      type: number
                    reverseCost:
                      description: |-
                        ReverseCost is what routing counts from the second Terminal to the first, for asymmetric routes.
                        Absent, it is the cost.
                      format: int32
                      maximum: 65535
                      minimum: 1
                      type: integer
                    reverseLoss:
                      description: ReverseLoss takes the place of loss from the second
                        Terminal to the first.
                      maximum: 1
                      minimum: 0
                      type: number
                  required:
                  - between
                  type: object
                maxItems: 10000
                type: array
                x-kubernetes-list-type: atomic
            type: object
          status:
            default:
              observedGeneration: -1
            description: Status is what was last observed.
            properties:
              build:
                description: Build is a digest of hoplab's programs in that image.
                  It tells apart two builds with one tag.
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
              image:
                description: Image is that of the medium and the sidecars. It follows
                  the operator's, once no session is running.
                type: string
              medium:
                description: Medium is the name of the medium's pod, Service and Secret.
                type: string
              numbering:
                description: Numbering names the Terminals in order of host number,
                  from 1. A number that is free has an empty name.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  this status describes; -1 before the first.
                format: int64
                type: integer
              terminals:
                description: Terminals counts the topology's Terminals.
                format: int32
                type: integer
            type: object
        type: object
    served: true
    storage: true
    subresources:
      status: {}
