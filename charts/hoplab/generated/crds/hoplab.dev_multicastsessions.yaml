---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: multicastsessions.hoplab.dev
spec:
  group: hoplab.dev
  names:
    categories:
    - hoplab
    kind: MulticastSession
    listKind: MulticastSessionList
    plural: multicastsessions
    shortNames:
    - mcast
    singular: multicastsession
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .spec.topology
      name: Topology
      priority: 1
      type: string
    - jsonPath: .spec.group
      name: Group
      priority: 1
      type: string
    - jsonPath: .spec.protocol
      name: Protocol
      type: string
    - jsonPath: .status.phase
      name: Phase
      type: string
    - jsonPath: .status.cellular.gateways
      name: Gateways
      type: string
    - jsonPath: .status.results.deliveryRatio
      name: Delivery
      type: number
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Status
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: 'MulticastSession is one multicast group on a topology: its protocol,
          members, traffic and expected results.'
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
            description: Spec describes the group, its traffic, and what the results
              should be.
            properties:
              amroute:
                description: AMRoute tunes the AMRoute protocol.
                properties:
                  coreBackoff:
                    default: 2s
                    description: CoreBackoff is the longest random wait after that
                      before it becomes a core itself.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1h
                      rule: duration(self) <= duration('1h')
                  dsr:
                    default: {}
                    description: DSR tunes the unicast routing that carries the tunnels.
                    properties:
                      broadcastJitter:
                        default: 10ms
                        description: |-
                          BroadcastJitter is the longest random wait before a Route Request is passed on or answered by its
                          target.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 1s
                          rule: duration(self) <= duration('1s')
                      cachedReplies:
                        default: true
                        description: CachedReplies lets a terminal answer a Route
                          Request from its cache.
                        type: boolean
                      cachedReplyDelay:
                        default: 4ms
                        description: |-
                          CachedReplyDelay is how long a cached reply waits for each hop of its route, so that a shorter one can
                          silence it.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 100ms
                          rule: duration(self) <= duration('100ms')
                      discoveryHopLimit:
                        default: 255
                        description: DiscoveryHopLimit is how many hops a propagating
                          Route Request may travel.
                        format: int32
                        maximum: 255
                        minimum: 1
                        type: integer
                      gratReplyHoldoff:
                        default: 1s
                        description: |-
                          GratReplyHoldoff is the least time between gratuitous Route Replies for one shortcut, and between Route
                          Errors to one terminal for one link.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 10ms to 1h
                          rule: duration(self) >= duration('10ms') && duration(self)
                            <= duration('1h')
                      initStability:
                        default: 25s
                        description: |-
                          InitStability is the lifetime of a link between terminals of which nothing is known. Use lengthens it
                          and breaks halve it.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      maxRequestPeriod:
                        default: 10s
                        description: MaxRequestPeriod is where the doubling stops.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 10ms to 10m
                          rule: duration(self) >= duration('10ms') && duration(self)
                            <= duration('10m')
                      maxRequestRexmt:
                        default: 16
                        description: |-
                          MaxRequestRexmt is how many times a propagating Route Request is repeated before its target counts as
                          unreachable.
                        format: int32
                        maximum: 255
                        minimum: 0
                        type: integer
                      maxSalvageCount:
                        default: 15
                        description: MaxSalvageCount is how many times a packet may
                          be given a new route after a link fails.
                        format: int32
                        maximum: 15
                        minimum: 0
                        type: integer
                      minLifetime:
                        default: 1s
                        description: MinLifetime is the shortest lifetime that a link
                          is given.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 24h
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('24h')
                      nonpropRequestTimeout:
                        default: 30ms
                        description: |-
                          NonpropRequestTimeout is how long neighbours get to answer before a Route Request is flooded. 0 floods
                          at once.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 1s
                          rule: duration(self) <= duration('1s')
                      requestPeriod:
                        default: 500ms
                        description: RequestPeriod is the wait after the first propagating
                          Route Request. It doubles after each.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 10ms to 1m
                          rule: duration(self) >= duration('10ms') && duration(self)
                            <= duration('1m')
                      requestTableIds:
                        default: 16
                        description: RequestTableIDs has no effect, for the same reason.
                        format: int32
                        maximum: 256
                        minimum: 4
                        type: integer
                      requestTableSize:
                        default: 64
                        description: |-
                          RequestTableSize has no effect, because a terminal remembers every Route Request for a set time.
                          It is accepted so that manifests which set it still work.
                        format: int32
                        maximum: 4096
                        minimum: 16
                        type: integer
                      routeCacheTimeout:
                        default: 300s
                        description: RouteCacheTimeout is the longest that a link
                          stays cached after it was last seen or used.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      sendBufferSize:
                        default: 64
                        description: SendBufferSize is how many packets may wait for
                          routes. The oldest makes room.
                        format: int32
                        maximum: 4096
                        minimum: 1
                        type: integer
                      sendBufferTimeout:
                        default: 30s
                        description: SendBufferTimeout is how long a packet may wait
                          for a route.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 30s
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('30s')
                      useExtends:
                        default: 120s
                        description: UseExtends is the least lifetime left to a link
                          after the terminal has routed a packet over it.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 24h
                          rule: duration(self) <= duration('24h')
                    type: object
                  earlyTree:
                    description: |-
                      EarlyTree puts a new link on the tree without waiting for the next periodic TREE-CREATE.
                      It is an addition to the draft. Absent, it is true.
                    type: boolean
                  jitter:
                    default: 10ms
                    description: Jitter is the longest random wait before a terminal
                      passes a JOIN-REQ on.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  joinRequestInterval:
                    default: 250ms
                    description: JoinRequestInterval is how long a core waits after
                      a JOIN-REQ, for each hop of its TTL.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 20ms to 10m
                      rule: duration(self) >= duration('20ms') && duration(self) <=
                        duration('10m')
                  keepOffTreeData:
                    default: false
                    description: KeepOffTreeData accepts a new packet that comes over
                      a link outside the tree. The draft discards it.
                    type: boolean
                  linkThreshold:
                    default: 8
                    description: LinkThreshold is how many mesh links a member keeps.
                    format: int32
                    maximum: 255
                    minimum: 3
                    type: integer
                  maxTTL:
                    default: 32
                    description: MaxTTL is where the expanding ring of JOIN-REQs stops
                      growing.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                  sourceHold:
                    default: 2s
                    description: SourceHold is how long a source keeps a packet while
                      it first looks for the tree.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  sourceTimeout:
                    default: 10s
                    description: |-
                      SourceTimeout is how long a source that is not a member stays in the tree after its last packet, beyond
                      the interval of the slowest declared source.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 24h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('24h')
                  treeCreateInterval:
                    default: 6s
                    description: TreeCreateInterval is the time between a core's TREE-CREATEs.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  treeCreateTimeout:
                    default: 14s
                    description: TreeCreateTimeout is how long a member waits for
                      a TREE-CREATE before it gives up on its core.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 200ms to 4h
                      rule: duration(self) >= duration('200ms') && duration(self)
                        <= duration('4h')
                type: object
                x-kubernetes-validations:
                - message: treeCreateTimeout must be longer than treeCreateInterval
                  rule: duration(self.treeCreateTimeout) > duration(self.treeCreateInterval)
              asPublished:
                description: AsPublished runs the protocol as its paper gives it.
                  It turns off each of hoplab's additions, whatever its parameter
                  says.
                type: boolean
              baseline:
                description: Baseline names saved results. The session fails if a
                  result is worse than those by more than a tolerance.
                properties:
                  configMap:
                    description: ConfigMap is the name of the ConfigMap, in the session's
                      namespace, that holds the saved results.
                    maxLength: 253
                    minLength: 1
                    type: string
                  key:
                    description: Key is their key in the ConfigMap. It may be left
                      out if there is only one.
                    maxLength: 253
                    pattern: ^[-._a-zA-Z0-9]*$
                    type: string
                  tolerance:
                    description: Tolerance is the fraction of a saved figure by which
                      a result may be worse. Absent, it is 0.05.
                    maximum: 1
                    minimum: 0
                    type: number
                required:
                - configMap
                type: object
              cellularAssisted:
                description: CellularAssisted tunes the CellularAssisted protocol.
                properties:
                  anticipation:
                    default: 4s
                    description: |-
                      Anticipation is how far ahead the network projects movement, to replace a gateway and connect a member
                      before they leave the MZONE. With 0s a gateway stays until it has been outside for gatewayHysteresis.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1m
                      rule: duration(self) <= duration('1m')
                  bestRouteDelay:
                    default: 20ms
                    description: BestRouteDelay (BEST_ROUTE_DELAY) is how long a terminal
                      waits for a better path before it replies.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  boundedHeartBeat:
                    description: |-
                      BoundedHeartBeat keeps a heartBeat that follows from the sources between 50ms and 1s.
                      It is an addition to the paper. Absent, it is true.
                    type: boolean
                  cellDelay:
                    default: 20ms
                    description: CellDelay is how long a packet takes between a terminal
                      and the cellular network, each way.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 5s
                      rule: duration(self) <= duration('5s')
                  crowdedNeighbours:
                    default: 40
                    description: |-
                      CrowdedNeighbours is the mean number of neighbours above which the network tells terminals to thin their
                      floods, which would otherwise jam the air. With 0 it never does.
                    format: int32
                    maximum: 100000
                    minimum: 0
                    type: integer
                  gatewayHysteresis:
                    default: 15s
                    description: |-
                      GatewayHysteresis (MGTW_HYSTERESIS) is how long a member must be inside the MZONE to become a potential
                      gateway, and how long a gateway may be outside it.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10m
                      rule: duration(self) <= duration('10m')
                  gatewayJitter:
                    default: 40ms
                    description: GatewayJitter is the same for gateways, which all
                      get a packet from the cell at one instant.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  heartBeat:
                    default: 0s
                    description: |-
                      HeartBeat (HEART_BEAT_FREQ) is the time between packets that the timers assume. With 0s it is that of
                      the fastest declared source, or 200ms if none is declared. See also boundedHeartBeat.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be 0s, or from 1ms to 1m
                      rule: duration(self) == duration('0s') || duration(self) >=
                        duration('1ms') && duration(self) <= duration('1m')
                  hysteresisCount:
                    default: 6
                    description: HysteresisCount (HYSTERESIS_COUNT) is how many packets
                      a member overhears from a better branch before it moves.
                    format: int32
                    maximum: 1000000
                    minimum: 1
                    type: integer
                  jitter:
                    default: 10ms
                    description: Jitter is the longest random wait before a terminal
                      forwards data. Signalling waits up to half of it.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  keepAliveInterval:
                    default: 2s
                    description: KeepAliveInterval is how often a gateway tells its
                      tree that the sources are silent.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 10m
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('10m')
                  keepAlives:
                    description: KeepAlives lets a tree tell silent sources from a
                      broken link. It is an addition to the paper. Absent, it is true.
                    type: boolean
                  linkRetries:
                    description: |-
                      LinkRetries has a member that keeps losing packets ask its branch for unicasts, which the link layer retries.
                      It is an addition to the paper. Absent, it is true.
                    type: boolean
                  linkTraversalTime:
                    default: 10ms
                    description: LinkTraversalTime (LINK_TRAVERSAL_TIME) is the time
                      that a packet is taken to need for one hop.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  lossReports:
                    description: |-
                      LossReports has a member that keeps losing packets tell the network, which then weighs a wider MZONE.
                      The metric counters.lossReports counts the reports. It is an addition to the paper. Absent, it is true.
                    type: boolean
                  lossWeight:
                    default: 3
                    description: |-
                      LossWeight prices lost packets in cell power. The network picks the plan with the least sum of
                      power and weighted loss, so a larger weight buys delivery with power.
                    exclusiveMinimum: true
                    maximum: 1000
                    minimum: 0
                    type: number
                  mackMaxDelay:
                    default: 0s
                    description: MAckMaxDelay (MACK_MAX_DELAY) is the time between
                      a leaf's MAcks. With 0s it is 30 heartBeats.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be 0s, or from 10ms to 1h
                      rule: duration(self) == duration('0s') || duration(self) >=
                        duration('10ms') && duration(self) <= duration('1h')
                  maxNOH:
                    default: 7
                    description: MaxNOH (MAX_NOH) is the most hops from its gateway
                      that a member accepts without sending Inf_NOH.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                  mconnRetransmit:
                    default: 2
                    description: MConnRetransmit (MCONN_RETRANSMIT) is how many times
                      an unanswered MConn is repeated.
                    format: int32
                    maximum: 100
                    minimum: 0
                    type: integer
                  mconnTTL:
                    default: 3
                    description: MConnTTL (MCONN_TTL) is how many hops an MConn travels.
                    format: int32
                    maximum: 254
                    minimum: 1
                    type: integer
                  mconnTimeout:
                    default: 2s
                    description: MConnTimeout (MCONN_TIMEOUT) is how long a member
                      waits for an answer to MConn.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 10m
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('10m')
                  membershipInterval:
                    default: 10s
                    description: MembershipInterval is how often the network asks
                      terminals, by IGMP or MLD, whether they are members.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 1h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('1h')
                  mode:
                    description: |-
                      Mode forces how the cell serves the group. Multicast reaches as far as mzoneRadius or, with none, the farthest
                      member. Multicast and Unicast disregard the budget. Absent, the network chooses.
                    enum:
                    - Assisted
                    - Multicast
                    - Unicast
                    type: string
                  mqueryRefresh:
                    default: 0s
                    description: |-
                      MQueryRefresh (MQUERY_REFRESH) is how long a downlink has to renew itself in a refresh.
                      With 0s it follows from refreshDelay.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be 0s, or from 10ms to 1h
                      rule: duration(self) == duration('0s') || duration(self) >=
                        duration('10ms') && duration(self) <= duration('1h')
                  mqueryRetransmit:
                    default: 1
                    description: MQueryRetransmit (MQUERY_RETRANSMIT) is how many
                      times an unanswered MQuery is repeated.
                    format: int32
                    maximum: 100
                    minimum: 0
                    type: integer
                  mqueryTTL:
                    default: 8
                    description: MQueryTTL (MQUERY_TTL) is how many hops an MQuery
                      travels.
                    format: int32
                    maximum: 254
                    minimum: 1
                    type: integer
                  mqueryTimeout:
                    default: 2s
                    description: MQueryTimeout (MQUERY_TIMEOUT) is how long a gateway
                      waits for an answer to MQuery.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 10m
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('10m')
                  mrepairRetransmit:
                    default: 2
                    description: MRepairRetransmit (MREPAIR_RETRANSMIT) is how many
                      times an unanswered MRepair is repeated.
                    format: int32
                    maximum: 100
                    minimum: 0
                    type: integer
                  mrepairTTL:
                    default: 3
                    description: MRepairTTL (MREPAIR_TTL) is how many hops an MRepair
                      travels.
                    format: int32
                    maximum: 254
                    minimum: 1
                    type: integer
                  mrepairTimeout:
                    default: 1s
                    description: MRepairTimeout (MREPAIR_TIMEOUT) is how long a terminal
                      waits for an answer to MRepair.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 10m
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('10m')
                  mzoneRadius:
                    default: 0
                    description: |-
                      MZoneRadius fixes the reach of the cell's multicast channel, in metres, and forces the assisted mode.
                      With 0 the network chooses.
                    minimum: 0
                    type: number
                  networkDiameter:
                    default: 35
                    description: NetworkDiameter (NETWORK_DIAMETER) is the TTL with
                      which data reaches a gateway.
                    format: int32
                    maximum: 255
                    minimum: 2
                    type: integer
                  noDataTimeout:
                    default: 0s
                    description: |-
                      NoDataTimeout (NO_DATA_TIMEOUT) is the silence after which the uplink counts as broken, before one
                      linkTraversalTime is added for each hop from the gateway. With 0s it is 6 heartBeats.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be 0s, or from 10ms to 1h
                      rule: duration(self) == duration('0s') || duration(self) >=
                        duration('10ms') && duration(self) <= duration('1h')
                  noMemberDelay:
                    default: 10ms
                    description: NoMemberDelay (NO_MEMBER_DELAY) is the further wait
                      at a non-member, which favours paths through members.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  nohReportInterval:
                    default: 5s
                    description: NOHReportInterval (NOH_REPORT_FREQ) is how often
                      a member repeats Inf_NOH while its path is long.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  overhearing:
                    description: |-
                      Overhearing lets a member take a packet from a neighbour that is not its uplink.
                      The paper leaves this open, so asPublished keeps it. Absent, it is true.
                    type: boolean
                  passiveAckExpire:
                    default: 0s
                    description: PassiveAckExpire (PASSIVE_ACK_EXPIRE) is how long
                      a silent downlink is kept. With 0s it is 3 mackMaxDelays.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be 0s, or from 10ms to 1h
                      rule: duration(self) == duration('0s') || duration(self) >=
                        duration('10ms') && duration(self) <= duration('1h')
                  positionError:
                    default: 10
                    description: PositionError is the most, in metres, by which one
                      fix of a terminal's position is wrong.
                    maximum: 1000
                    minimum: 0
                    type: number
                  powerBudget:
                    default: 1
                    description: |-
                      PowerBudget is the most power that the network may choose to spend, with the cell's other sessions counted in;
                      1 covers the whole cell.
                    maximum: 1000
                    minimum: 0
                    type: number
                  powerExponent:
                    default: 4
                    description: PowerExponent makes a channel that reaches r, in
                      a cell of radius R, cost (r/R) to this power.
                    maximum: 8
                    minimum: 1
                    type: number
                  refreshDelay:
                    default: 500ms
                    description: RefreshDelay (REFRESH_DELAY), times the TTL left
                      in a refreshing MQuery, gives MQUERY_REFRESH.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 1m
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('1m')
                  refreshGatewayDelay:
                    default: 500ms
                    description: RefreshGatewayDelay (REFRESH_GTW_DELAY) is how long
                      a dismissed gateway goes on forwarding.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1m
                      rule: duration(self) <= duration('1m')
                  reverseRouteLife:
                    default: 5s
                    description: ReverseRouteLife (REV_ROUTE_LIFE) is how long a temporary
                      routing entry lasts.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 10m
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('10m')
                  unicastFallback:
                    default: false
                    description: UnicastFallback gives a channel of its own, within
                      the budget, to a member that no tree reaches.
                    type: boolean
                  uplinkRepairTimeout:
                    default: 0s
                    description: |-
                      UplinkRepairTimeout (UPLINK_REPAIR) is how long a terminal leaves a repair to one above it, before two
                      linkTraversalTimes are added for each hop in the MRepair. With 0s it is mrepairTimeout and 1s.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be 0s, or from 10ms to 1h
                      rule: duration(self) == duration('0s') || duration(self) >=
                        duration('10ms') && duration(self) <= duration('1h')
                type: object
              checks:
                description: |-
                  Checks run commands on terminals, and fail the session unless each exits with 0 in time.
                  They need a cluster, or hoplab run --local.
                items:
                  description: Check runs a command on some terminals in each run.
                    The session fails unless each exits with 0 in time.
                  properties:
                    at:
                      description: At is when the command starts, from the session's
                        start. Absent, it is at once.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    command:
                      description: Command is the program and its arguments. No shell
                        reads it, and $(NAME) is not replaced.
                      items:
                        maxLength: 8192
                        type: string
                      maxItems: 256
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: atomic
                    container:
                      description: Container names the container of the Terminal's
                        template in which the command runs. Absent, it is the first.
                      maxLength: 63
                      type: string
                    count:
                      description: 'Count keeps only so many of them: the first of
                        a fleet, unless members or sources are picked at random.'
                      format: int32
                      maximum: 10000
                      minimum: 0
                      type: integer
                    fleet:
                      description: Fleet picks the Terminals of the fleet with this
                        name.
                      maxLength: 253
                      minLength: 1
                      type: string
                    metrics:
                      description: Metrics are numbers to be read from the command's
                        output. Each is the metric checks.CHECK.NAME.
                      items:
                        description: CheckMetric is a number in a check's output.
                          With several terminals it is their mean, and has no value
                          unless each gives one.
                        properties:
                          better:
                            description: Better is Higher or Lower, and says which
                              way a change from a baseline is no regression. Absent,
                              the number is not compared.
                            enum:
                            - Higher
                            - Lower
                            type: string
                          name:
                            description: Name is the last part of the metric's name.
                            maxLength: 40
                            pattern: ^[a-zA-Z0-9][-_a-zA-Z0-9]*$
                            type: string
                          pattern:
                            description: |-
                              Pattern is a regular expression in RE2's syntax. The number is the first group of its last match in all that
                              the command wrote to standard output and standard error. ^ and $ match at each line.
                            maxLength: 1024
                            minLength: 1
                            type: string
                        required:
                        - name
                        - pattern
                        type: object
                      maxItems: 16
                      type: array
                      x-kubernetes-list-type: atomic
                    name:
                      description: Name stands for the check in the results.
                      maxLength: 63
                      minLength: 1
                      type: string
                    selector:
                      description: Selector picks Terminals by label. An empty one
                        picks all.
                      properties:
                        matchExpressions:
                          description: matchExpressions is a list of label selector
                            requirements. The requirements are ANDed.
                          items:
                            description: |-
                              A label selector requirement is a selector that contains values, a key, and an operator that
                              relates the key and values.
                            properties:
                              key:
                                description: key is the label key that the selector
                                  applies to.
                                type: string
                              operator:
                                description: |-
                                  operator represents a key's relationship to a set of values.
                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                type: string
                              values:
                                description: |-
                                  values is an array of string values. If the operator is In or NotIn,
                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                  the values array must be empty. This array is replaced during a strategic
                                  merge patch.
                                items:
                                  type: string
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - key
                            - operator
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                        matchLabels:
                          additionalProperties:
                            type: string
                          description: |-
                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                          type: object
                      type: object
                      x-kubernetes-map-type: atomic
                    terminals:
                      description: Terminals picks Terminals by name.
                      items:
                        description: Name is the name of another object in the same
                          namespace.
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 10000
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: set
                    timeout:
                      description: Timeout is how long the command may take. The verdict
                        waits for it, even past the session's end. Absent, it is 30s.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                      x-kubernetes-validations:
                      - message: must be above 0s
                        rule: duration(self) > duration('0s')
                  required:
                  - command
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: needs exactly one of terminals, selector and fleet
                    rule: '[has(self.terminals), has(self.selector), has(self.fleet)].exists_one(x,
                      x)'
                  - fieldPath: .count
                    message: goes only with fleet
                    rule: '!has(self.count) || has(self.fleet)'
                maxItems: 100
                type: array
                x-kubernetes-list-type: atomic
              cluster:
                description: Cluster holds the settings that only a run on a cluster
                  uses.
                properties:
                  evidence:
                    description: Evidence says which runs leave their report, capture
                      and logs for `hoplab fetch`. Absent, the last 5 that failed
                      do.
                    properties:
                      passes:
                        description: Passes has a run that passed leave evidence too.
                        type: boolean
                      runs:
                        description: |-
                          Runs is how many failed runs keep theirs, the latest first. As many other runs do, so that they never displace a failure.
                          With 0, nothing is recorded. Absent, it is 5.
                        format: int32
                        maximum: 20
                        minimum: 0
                        type: integer
                    type: object
                  explain:
                    description: |-
                      Explain finds the cause of each missed delivery. Absent, it is true. An expectation of
                      bestDeliveryRatio turns it on in any case.
                    type: boolean
                  maxLateness:
                    description: |-
                      MaxLateness is how long after its due time an event may be handled before it counts towards overload.
                      Absent, it is 50ms.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be above 0s
                      rule: duration(self) > duration('0s')
                  restarts:
                    description: Restarts is how many times a run is started again
                      after a fault of the lab. Absent, it is 2.
                    format: int32
                    maximum: 100
                    minimum: 0
                    type: integer
                  startTimeout:
                    description: |-
                      StartTimeout is how long a run may wait to start before the session is Stalled. It still starts
                      if the cause is mended later. Absent, it is 10m.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be above 0s
                      rule: duration(self) > duration('0s')
                  twins:
                    description: |-
                      Twins lets the medium run a copy of each sidecar's protocols, which spares the sidecars most of their wakings
                      and changes no result. Turn it off for a protocol that is not deterministic. Absent, it is true.
                    type: boolean
                type: object
              duration:
                description: Duration is how long the session runs before its expectations
                  are judged. Absent, it runs until it is deleted.
                maxLength: 32
                pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                type: string
                x-kubernetes-validations:
                - message: must be above 0s and at most the limit of 168h
                  rule: duration(self) > duration('0s') && duration(self) <= duration('168h')
              expect:
                description: Expect bounds the results. The session passes if every
                  bound is met.
                items:
                  description: Expectation bounds one result.
                  properties:
                    max:
                      description: Max is the highest value that passes.
                      type: number
                    metric:
                      description: |-
                        Metric names a figure of status.results, as drops.REASON or missed.CAUSE one of its counts of losses,
                        or as counters.NAME one of the protocol's own counters.
                      maxLength: 120
                      pattern: ^(packetsSent|expected|delivered|deliveryRatio|duplicates|meanDelayMs|p95DelayMs|p99DelayMs|jitterMs|throughputKbps|dataTransmissions|controlTransmissions|routingTransmissions|dataPerDelivered|controlPerDelivered|totalPerDelivered|controlBytesPerDataByte|cellularCost|cellularLoad|wiredTransmissions|routersWithState|joinLatencyMs|joinsNeverServed|leaveLatencyMs|handoffs|handoffLatencyMs|handoffLoss|treeSize|forwarders|treeDepth|treeNoise|medianTrees|p90Trees|maxTrees|bestDeliveryRatio|pathStretch|airtimeSeconds|transmitSeconds|receiveSeconds|energyJoules|energyPerDelivered|firstDepletionSeconds|depletedTerminals|counters[.][a-z][a-zA-Z0-9]*|distributions[.][a-z][a-zA-Z0-9]*[.](?:count|mean|min|p5|p50|p95|p99|max)|drops[.][a-zA-Z]+|missed[.][a-zA-Z]+|crashes|checks[.][-_a-zA-Z0-9]+[.][-_a-zA-Z0-9]+|channels[.][-_a-zA-Z0-9]+[.](?:dataTransmissions|controlTransmissions|airtimeSeconds|energyJoules))$
                      type: string
                    min:
                      description: Min is the lowest value that passes. Only a check's
                        number can have a bound below 0.
                      type: number
                  required:
                  - metric
                  type: object
                  x-kubernetes-validations:
                  - message: needs min, max, or both with min not above max
                    rule: 'has(self.min) ? !has(self.max) || self.min <= self.max
                      : has(self.max)'
                maxItems: 100
                type: array
                x-kubernetes-list-type: atomic
              flooding:
                description: Flooding tunes the Flooding protocol.
                properties:
                  jitter:
                    default: 10ms
                    description: Jitter is the longest random wait before a terminal
                      forwards a packet.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  ttl:
                    default: 255
                    description: TTL is how many hops a packet may travel.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                type: object
              group:
                description: |-
                  Group is the IPv4 or IPv6 multicast address. Two sessions on one topology may not share one.
                  A session that has only checks leaves out both group and protocol.
                maxLength: 45
                type: string
                x-kubernetes-validations:
                - message: must be a multicast address that reaches beyond one link,
                    such as 239.1.1.1 or ff05::1234
                  rule: isIP(self) && self.matches('^(22[4-9][.]|23[0-9][.]|[fF]{2}[0-9a-fA-F][3-9a-fA-F]:)')
                    && !self.startsWith('224.0.0.')
              homeAgent:
                description: HomeAgent tunes the HomeAgent protocol.
                properties:
                  advertisementInterval:
                    default: 500ms
                    description: AdvertisementInterval is the time between an access
                      router's advertisements.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 20ms to 10m
                      rule: duration(self) >= duration('20ms') && duration(self) <=
                        duration('10m')
                  agent:
                    description: Agent names the router that is every mobile host's
                      home agent. Absent, each host's is the first gateway that it
                      uses.
                    maxLength: 253
                    type: string
                  bindingLifetime:
                    default: 20s
                    description: BindingLifetime is how long a registration holds.
                      A host renews it after half of that.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 2s to 1h
                      rule: duration(self) >= duration('2s') && duration(self) <=
                        duration('1h')
                  detection:
                    default: Eager
                    description: |-
                      Detection is Eager to move to an access router as soon as it is first heard,
                      or Lazy to stay with the present one until it has fallen silent.
                    enum:
                    - Eager
                    - Lazy
                    type: string
                  helloInterval:
                    default: 30s
                    description: HelloInterval is the time between Hellos. Each holds
                      for 3.5 times as long.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  jitter:
                    default: 20ms
                    description: |-
                      Jitter is the longest random wait before an access router broadcasts a packet. Routers that are hidden
                      from each other get it at one instant, and without this collide at a receiver between them.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  joinPruneInterval:
                    default: 60s
                    description: JoinPruneInterval is the time between periodic Join/Prune
                      messages. Each holds for 3.5 times as long.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  keepalive:
                    default: 210s
                    description: Keepalive is how long a router remembers a silent
                      source.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  overlap:
                    description: |-
                      Overlap keeps a mobile receiver subscribed at its old access router for as long as it still hears that.
                      It is an addition. Absent, it is true.
                    type: boolean
                  queryInterval:
                    default: 5s
                    description: QueryInterval is the time between a router's IGMP
                      or MLD queries.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 1h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('1h')
                  registerProbe:
                    default: 5s
                    description: RegisterProbe is how long before the end of that
                      time a Null-Register is sent.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  registerSuppression:
                    default: 60s
                    description: RegisterSuppression is the mean time for which a
                      Register-Stop holds.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  rendezvousPoint:
                    description: |-
                      RendezvousPoint names the Terminal at the root of the shared tree. Absent, it is the Router with the most wires
                      or, if there is no Router, the Gateway with the most.
                    maxLength: 63
                    type: string
                  robustness:
                    default: 3
                    description: Robustness is how many advertisements or queries
                      may be missed before their subject is forgotten.
                    format: int32
                    maximum: 20
                    minimum: 1
                    type: integer
                  sptSwitchover:
                    default: true
                    description: SPTSwitchover makes a router with members join a
                      source's own tree at its first packet.
                    type: boolean
                type: object
                x-kubernetes-validations:
                - message: registerSuppression must be more than twice registerProbe
                  rule: '!has(self.registerProbe) || duration(self.registerSuppression)
                    > duration(self.registerProbe) + duration(self.registerProbe)'
              homrp:
                description: HOMRP tunes the HOMRP protocol.
                properties:
                  adaptiveSearch:
                    description: |-
                      AdaptiveSearch makes a member search sooner when it hears of a better tree, and a root ever less often while
                      it finds none. It is an addition to the thesis. Absent, it is true.
                    type: boolean
                  crowdControl:
                    description: |-
                      CrowdControl makes members in a crowd hold back requests and replies that others have made needless.
                      It is an addition to the thesis. Absent, it is true.
                    type: boolean
                  dataJitter:
                    default: 25ms
                    description: |-
                      DataJitter is the longest random wait before a member broadcasts a data packet onward. Less lowers the
                      delay, and loses more to hidden terminals.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  directNotices:
                    description: |-
                      DirectNotices has a member confirm to a new parent by unicast too, and tell its children itself when it leaves.
                      It is an addition to the thesis. Absent, it is true.
                    type: boolean
                  disjoinTimer:
                    default: 500ms
                    description: DisjoinTimer is how long the parent of a leaving
                      member gives its children to move over.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 10s
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('10s')
                  dsr:
                    default: {}
                    description: DSR tunes the unicast routing that carries the tunnels.
                    properties:
                      broadcastJitter:
                        default: 10ms
                        description: |-
                          BroadcastJitter is the longest random wait before a Route Request is passed on or answered by its
                          target.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 1s
                          rule: duration(self) <= duration('1s')
                      cachedReplies:
                        default: true
                        description: CachedReplies lets a terminal answer a Route
                          Request from its cache.
                        type: boolean
                      cachedReplyDelay:
                        default: 4ms
                        description: |-
                          CachedReplyDelay is how long a cached reply waits for each hop of its route, so that a shorter one can
                          silence it.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 100ms
                          rule: duration(self) <= duration('100ms')
                      discoveryHopLimit:
                        default: 255
                        description: DiscoveryHopLimit is how many hops a propagating
                          Route Request may travel.
                        format: int32
                        maximum: 255
                        minimum: 1
                        type: integer
                      gratReplyHoldoff:
                        default: 1s
                        description: |-
                          GratReplyHoldoff is the least time between gratuitous Route Replies for one shortcut, and between Route
                          Errors to one terminal for one link.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 10ms to 1h
                          rule: duration(self) >= duration('10ms') && duration(self)
                            <= duration('1h')
                      initStability:
                        default: 25s
                        description: |-
                          InitStability is the lifetime of a link between terminals of which nothing is known. Use lengthens it
                          and breaks halve it.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      maxRequestPeriod:
                        default: 10s
                        description: MaxRequestPeriod is where the doubling stops.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 10ms to 10m
                          rule: duration(self) >= duration('10ms') && duration(self)
                            <= duration('10m')
                      maxRequestRexmt:
                        default: 16
                        description: |-
                          MaxRequestRexmt is how many times a propagating Route Request is repeated before its target counts as
                          unreachable.
                        format: int32
                        maximum: 255
                        minimum: 0
                        type: integer
                      maxSalvageCount:
                        default: 15
                        description: MaxSalvageCount is how many times a packet may
                          be given a new route after a link fails.
                        format: int32
                        maximum: 15
                        minimum: 0
                        type: integer
                      minLifetime:
                        default: 1s
                        description: MinLifetime is the shortest lifetime that a link
                          is given.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 24h
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('24h')
                      nonpropRequestTimeout:
                        default: 30ms
                        description: |-
                          NonpropRequestTimeout is how long neighbours get to answer before a Route Request is flooded. 0 floods
                          at once.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 1s
                          rule: duration(self) <= duration('1s')
                      requestPeriod:
                        default: 500ms
                        description: RequestPeriod is the wait after the first propagating
                          Route Request. It doubles after each.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 10ms to 1m
                          rule: duration(self) >= duration('10ms') && duration(self)
                            <= duration('1m')
                      requestTableIds:
                        default: 16
                        description: RequestTableIDs has no effect, for the same reason.
                        format: int32
                        maximum: 256
                        minimum: 4
                        type: integer
                      requestTableSize:
                        default: 64
                        description: |-
                          RequestTableSize has no effect, because a terminal remembers every Route Request for a set time.
                          It is accepted so that manifests which set it still work.
                        format: int32
                        maximum: 4096
                        minimum: 16
                        type: integer
                      routeCacheTimeout:
                        default: 300s
                        description: RouteCacheTimeout is the longest that a link
                          stays cached after it was last seen or used.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      sendBufferSize:
                        default: 64
                        description: SendBufferSize is how many packets may wait for
                          routes. The oldest makes room.
                        format: int32
                        maximum: 4096
                        minimum: 1
                        type: integer
                      sendBufferTimeout:
                        default: 30s
                        description: SendBufferTimeout is how long a packet may wait
                          for a route.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 30s
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('30s')
                      useExtends:
                        default: 120s
                        description: UseExtends is the least lifetime left to a link
                          after the terminal has routed a packet over it.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be at most 24h
                          rule: duration(self) <= duration('24h')
                    type: object
                  jitter:
                    default: 10ms
                    description: Jitter is the longest random wait before a terminal
                      answers or passes on a broadcast message.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  localMulticast:
                    description: |-
                      LocalMulticast serves a member's neighbours in its local tree with one broadcast, which is the thesis's central idea.
                      False tunnels a copy to each of them, to show what that buys. Absent, it is true.
                    type: boolean
                  longPeriod:
                    default: 10s
                    description: LongPeriod is the time between the member discoveries
                      of a local core (LCN).
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  longTimer:
                    description: LongTimer is how long a member collects replies to
                      a flooded JOIN_REQUEST. Absent, it is 300ms, or 500ms without
                      crowdControl.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 20ms to 30s
                      rule: duration(self) >= duration('20ms') && duration(self) <=
                        duration('30s')
                  mergeTTL:
                    default: 64
                    description: |-
                      MergeTTL is how many hops a member searches when TTLMax finds no one, so that distant trees merge. 0
                      never searches beyond TTLMax, as in the thesis.
                    format: int32
                    maximum: 255
                    minimum: 0
                    type: integer
                  missedRefreshes:
                    default: 2
                    description: MissedRefreshes is how many JOIN_CONFIRMs in a row
                      may be lost before a child or a tunnel is forgotten.
                    format: int32
                    maximum: 100
                    minimum: 0
                    type: integer
                  overhearing:
                    description: |-
                      Overhearing lets a member take a packet from a member that is not its neighbour in the tree.
                      The thesis leaves that open, so asPublished keeps it. Absent, it is true.
                    type: boolean
                  passiveAckTimer:
                    default: 20ms
                    description: |-
                      PassiveAckTimer is how long, beyond the jitter, a member listens for its neighbours to pass on a data packet
                      before it broadcasts the packet once more. 0s never repeats, as in the thesis.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  shortPeriod:
                    default: 2s
                    description: ShortPeriod is the time between the member discoveries
                      of a tree node (MTN).
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  shortTimer:
                    description: |-
                      ShortTimer is how long a member collects replies from its neighbours. Absent, it is 50ms. Without crowdControl
                      it is then 150ms, and neighbours spread their responses to a JOIN_REQUEST over 90ms more than jitter.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 5ms to 10s
                      rule: duration(self) >= duration('5ms') && duration(self) <=
                        duration('10s')
                  sourceHold:
                    default: 2s
                    description: SourceHold is how long a source keeps a packet while
                      it first looks for the tree.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  sourceTimeout:
                    default: 10s
                    description: |-
                      SourceTimeout is how long a source that is not a member stays in the tree after its last packet, beyond
                      the interval of the slowest declared source.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 24h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('24h')
                  ttlMax:
                    default: 5
                    description: TTLMax is how many hops a JOIN_REQUEST of the second
                      level travels.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                type: object
                x-kubernetes-validations:
                - message: shortTimer must be longer than jitter, or replies come
                    too late
                  rule: 'duration(has(self.shortTimer) ? self.shortTimer : ''50ms'')
                    > duration(self.jitter)'
              maodv:
                description: MAODV tunes the MAODV protocol.
                properties:
                  activeRouteTimeout:
                    default: 3s
                    description: |-
                      ActiveRouteTimeout is how long an unused route to the tree lasts, and how long a branch that has lost its
                      last downstream neighbour waits for a repair before it is pruned.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  allowedHelloLoss:
                    default: 2
                    description: AllowedHelloLoss is how many Hellos, or Group Hellos,
                      in a row may be missed.
                    format: int32
                    maximum: 20
                    minimum: 1
                    type: integer
                  broadcast:
                    default: true
                    description: Broadcast sends a packet that has several next hops
                      once, by broadcast. Without it each gets a unicast.
                    type: boolean
                  groupHelloInterval:
                    default: 5s
                    description: GroupHelloInterval is the time between a group leader's
                      Group Hellos.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 500ms to 1h
                      rule: duration(self) >= duration('500ms') && duration(self)
                        <= duration('1h')
                  helloInterval:
                    default: 1s
                    description: HelloInterval is the longest that a terminal on the
                      tree goes without a broadcast.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  jitter:
                    default: 20ms
                    description: Jitter is the longest random wait before a terminal
                      passes on a broadcast.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  netDiameter:
                    default: 35
                    description: NetDiameter is how many hops a request or a Group
                      Hello may travel.
                    format: int32
                    maximum: 120
                    minimum: 1
                    type: integer
                  nodeTraversalTime:
                    default: 40ms
                    description: NodeTraversalTime is the time allowed for one hop,
                      from which the wait for replies to a request follows.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1ms to 1s
                      rule: duration(self) >= duration('1ms') && duration(self) <=
                        duration('1s')
                  replyWait:
                    default: 1s
                    description: ReplyWait is the longest wait for replies to a request.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 1m
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('1m')
                  requestRetries:
                    default: 2
                    description: RequestRetries is how many times a request to the
                      whole network is repeated.
                    format: int32
                    maximum: 10
                    minimum: 0
                    type: integer
                  retransmitTime:
                    default: 750ms
                    description: RetransmitTime is how long the upstream neighbour
                      may be silent while data flows, before the link is tested.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  ttlThreshold:
                    default: 7
                    description: TTLThreshold is the widest ring of a search, after
                      which requests go to the whole network. 0 leaves the rings out.
                    format: int32
                    maximum: 120
                    minimum: 0
                    type: integer
                  yielding:
                    description: |-
                      Yielding lets only the member with the lowest address search while no group leader is known, so that
                      members who join together do not all become leaders. It is an addition of hoplab's, and on unless false.
                    type: boolean
                type: object
              measureFrom:
                description: 'MeasureFrom ends the warm-up: results count only what
                  happens from this time on. Absent, they count everything.'
                maxLength: 32
                pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                type: string
              members:
                description: Members say which terminals join the group, and when.
                  In real time a program's socket can also join.
                items:
                  description: Member is a stay of some terminals in the group.
                  properties:
                    churn:
                      description: Churn makes each of them come and go at random,
                        between join and leave.
                      properties:
                        away:
                          description: Away is the mean time for which it is out.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                          x-kubernetes-validations:
                          - message: must be from 10ms to 168h
                            rule: duration(self) >= duration('10ms') && duration(self)
                              <= duration('168h')
                        stay:
                          description: Stay is the mean time for which a terminal
                            is in the group.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                          x-kubernetes-validations:
                          - message: must be from 10ms to 168h
                            rule: duration(self) >= duration('10ms') && duration(self)
                              <= duration('168h')
                      required:
                      - away
                      - stay
                      type: object
                    count:
                      description: 'Count keeps only so many of them: the first of
                        a fleet, unless members or sources are picked at random.'
                      format: int32
                      maximum: 10000
                      minimum: 0
                      type: integer
                    fleet:
                      description: Fleet picks the Terminals of the fleet with this
                        name.
                      maxLength: 253
                      minLength: 1
                      type: string
                    join:
                      description: Join is when they join, from the session's start.
                        Absent, they join at once.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    leave:
                      description: Leave is when they leave. Absent, they stay to
                        the end.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    pick:
                      description: Pick says which of the Terminals count keeps. Random
                        draws them from the seed. Absent, it is First.
                      enum:
                      - First
                      - Random
                      type: string
                    selector:
                      description: Selector picks Terminals by label. An empty one
                        picks all.
                      properties:
                        matchExpressions:
                          description: matchExpressions is a list of label selector
                            requirements. The requirements are ANDed.
                          items:
                            description: |-
                              A label selector requirement is a selector that contains values, a key, and an operator that
                              relates the key and values.
                            properties:
                              key:
                                description: key is the label key that the selector
                                  applies to.
                                type: string
                              operator:
                                description: |-
                                  operator represents a key's relationship to a set of values.
                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                type: string
                              values:
                                description: |-
                                  values is an array of string values. If the operator is In or NotIn,
                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                  the values array must be empty. This array is replaced during a strategic
                                  merge patch.
                                items:
                                  type: string
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - key
                            - operator
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                        matchLabels:
                          additionalProperties:
                            type: string
                          description: |-
                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                          type: object
                      type: object
                      x-kubernetes-map-type: atomic
                    terminals:
                      description: Terminals picks Terminals by name.
                      items:
                        description: Name is the name of another object in the same
                          namespace.
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 10000
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: set
                  type: object
                  x-kubernetes-validations:
                  - message: needs exactly one of terminals, selector and fleet
                    rule: '[has(self.terminals), has(self.selector), has(self.fleet)].exists_one(x,
                      x)'
                  - fieldPath: .count
                    message: 'goes only with fleet, or with pick: Random'
                    rule: '!has(self.count) || has(self.fleet) || has(self.pick) &&
                      self.pick == ''Random'''
                  - fieldPath: .leave
                    message: must be later than join
                    rule: '!has(self.leave) || duration(self.leave) > duration(has(self.join)
                      ? self.join : ''0s'')'
                maxItems: 10000
                type: array
                x-kubernetes-list-type: atomic
              mosrem:
                description: MoSReM tunes the MoSReM protocol.
                properties:
                  advertisementInterval:
                    default: 500ms
                    description: AdvertisementInterval is the time between an access
                      router's advertisements.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 20ms to 10m
                      rule: duration(self) >= duration('20ms') && duration(self) <=
                        duration('10m')
                  bufferPackets:
                    default: 256
                    description: BufferPackets is the most packets held for one receiver
                      that roams or is predicted to, or by a source whose tree is
                      forming.
                    format: int32
                    maximum: 4096
                    minimum: 0
                    type: integer
                  detection:
                    default: Eager
                    description: |-
                      Detection is Eager to move to an access router as soon as it is first heard,
                      or Lazy to stay with the present one until it has fallen silent.
                    enum:
                    - Eager
                    - Lazy
                    type: string
                  jitter:
                    default: 20ms
                    description: |-
                      Jitter is the longest random wait before an access router broadcasts a packet. Routers that are hidden
                      from each other get it at one instant, and without this collide at a receiver between them.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  overlap:
                    description: |-
                      Overlap keeps a mobile receiver subscribed at its old access router for as long as it still hears that.
                      It is an addition to the paper, and needs smoothHandoff. Absent, it is true.
                    type: boolean
                  prediction:
                    description: |-
                      Prediction has a receiver's router copy its packets to each gateway that it may move to, which then gives it those
                      that it missed. It is part of the paper, and needs smoothHandoff. Absent, it is true.
                    type: boolean
                  queryInterval:
                    default: 5s
                    description: QueryInterval is the time between a router's IGMP
                      or MLD queries.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 1h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('1h')
                  refreshInterval:
                    default: 2s
                    description: |-
                      RefreshInterval is the time between an undeclared source's announcements, a router's renewals of its place
                      in a tree, and repeats of an unanswered registration.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  robustness:
                    default: 3
                    description: Robustness is how many advertisements, queries or
                      refreshes may be missed before their subject is forgotten.
                    format: int32
                    maximum: 20
                    minimum: 1
                    type: integer
                  setupDelay:
                    default: 200ms
                    description: SetupDelay is how long an undeclared source holds
                      its first packets while its tree forms.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  smoothHandoff:
                    default: true
                    description: SmoothHandoff has the old access router tunnel packets
                      to a roaming receiver while its new branch forms.
                    type: boolean
                  sourceTimeout:
                    default: 15s
                    description: SourceTimeout is how long an undeclared source that
                      is silent keeps its tree.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at least 1s
                      rule: duration(self) >= duration('1s')
                  tunnelLifetime:
                    default: 1s
                    description: TunnelLifetime is how long the old router tunnels,
                      and how long it waits to be told where to.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1ms to 1m
                      rule: duration(self) >= duration('1ms') && duration(self) <=
                        duration('1m')
                type: object
              mrdc:
                description: MRDC tunes the MRDC protocol.
                properties:
                  coreTimeout:
                    default: 12s
                    description: CoreTimeout is how long a terminal remembers a core
                      that it no longer hears from.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 200ms to 5h
                      rule: duration(self) >= duration('200ms') && duration(self)
                        <= duration('5h')
                  crowdControl:
                    description: |-
                      CrowdControl spreads requests out in a crowd, and lets only a few answer a broadcast one.
                      It is an addition to the paper. Absent, it is true.
                    type: boolean
                  implicitLeaveWindow:
                    default: 1s
                    description: ImplicitLeaveWindow is how near the next advertisement
                      must be for a terminal to leave without a message.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1h
                      rule: duration(self) <= duration('1h')
                  jitter:
                    default: 20ms
                    description: Jitter is the longest random wait before a terminal
                      forwards a packet.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  linkDetection:
                    default: Overhearing
                    description: |-
                      LinkDetection is how a broken branch is found. Overhearing broadcasts data and listens for tree neighbours
                      to repeat it. LinkLayer unicasts data along each branch and relies on the radio's acknowledgements.
                    enum:
                    - Overhearing
                    - LinkLayer
                    type: string
                  missedPackets:
                    description: |-
                      MissedPackets is how many packets in a row a tree neighbour may fail to repeat before its link is in doubt.
                      Absent, it is 3 with probes, and 10 without them, when a false alarm costs a whole repair.
                    format: int32
                    maximum: 100
                    minimum: 1
                    type: integer
                  overhearTimeout:
                    default: 50ms
                    description: OverhearTimeout is how long it has to repeat the
                      last of those, on top of jitter.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1ms to 10s
                      rule: duration(self) >= duration('1ms') && duration(self) <=
                        duration('10s')
                  overhearing:
                    description: |-
                      Overhearing lets a member that is not on the tree take the packets that it hears.
                      It is an addition to the paper. Absent, it is true.
                    type: boolean
                  probes:
                    description: |-
                      Probes tests a silent link with a unicast before it counts as broken, and has a terminal test the link
                      to its parent when packets stop coming. It is an addition to the paper. Absent, it is true.
                    type: boolean
                  pruneDelay:
                    default: 800ms
                    description: PruneDelay is how long a branch of the old tree keeps
                      forwarding after an advertisement.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 1m
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('1m')
                  refreshInterval:
                    default: 5s
                    description: RefreshInterval is the time between the core's advertisements,
                      each of which rebuilds the tree.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  repairHops:
                    default: 2
                    description: RepairHops is how far a local broadcast goes, to
                      repair a branch or to invite a lost child.
                    format: int32
                    maximum: 16
                    minimum: 1
                    type: integer
                  requestRetries:
                    default: 3
                    description: RequestRetries is how many more requests it sends
                      before it waits for the next advertisement. It is an addition
                      to the paper.
                    format: int32
                    maximum: 10
                    minimum: 0
                    type: integer
                  requestTimeout:
                    default: 250ms
                    description: RequestTimeout is how long a terminal waits for an
                      answer to a Route Active Request or a hand-over.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 10s
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('10s')
                  setupDelay:
                    default: 300ms
                    description: SetupDelay is how long a new source holds its packets
                      while its tree or branch forms. It is an addition to the paper.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  solicitation:
                    description: Solicitation lets a tree member ask for an advertisement
                      that it missed. It is an addition to the paper. Absent, it is
                      true.
                    type: boolean
                  sourceTimeout:
                    default: 10s
                    description: SourceTimeout is how long after its next packet was
                      due a terminal stops being a source, and so the core.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  ttl:
                    default: 255
                    description: TTL is how many hops a packet may travel.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                type: object
                x-kubernetes-validations:
                - message: coreTimeout must be longer than refreshInterval
                  rule: duration(self.coreTimeout) > duration(self.refreshInterval)
                - message: refreshInterval must be longer than pruneDelay
                  rule: duration(self.refreshInterval) > duration(self.pruneDelay)
                - message: sourceTimeout must be longer than setupDelay
                  rule: duration(self.sourceTimeout) > duration(self.setupDelay)
              odmrp:
                description: ODMRP tunes the ODMRP protocol.
                properties:
                  ackTimeout:
                    default: 100ms
                    description: AckTimeout is how long a terminal waits for its Join
                      Reply to be acknowledged, on top of replyDelay.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 10ms to 10s
                      rule: duration(self) >= duration('10ms') && duration(self) <=
                        duration('10s')
                  forwardingTimeout:
                    default: 9s
                    description: |-
                      ForwardingTimeout is how long a terminal stays in the forwarding group after a Join Reply names it.
                      The draft advises 3 to 5 refresh intervals.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 5h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('5h')
                  jitter:
                    default: 20ms
                    description: Jitter is the longest random wait before a terminal
                      forwards a packet.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  piggyback:
                    default: true
                    description: |-
                      Piggyback puts a data packet in every Join Query, which then counts as a data transmission.
                      Without it only a source's first query carries one, and the others count as control.
                    type: boolean
                  refreshInterval:
                    default: 3s
                    description: RefreshInterval is the time between a source's Join
                      Queries, while it has packets to send.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  replyDelay:
                    default: 25ms
                    description: ReplyDelay is the longest random wait before a Join
                      Reply, in which entries for several sources gather.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  replyRetries:
                    default: 3
                    description: ReplyRetries is how many times an unacknowledged
                      Join Reply is sent again before the route counts as broken.
                    format: int32
                    maximum: 10
                    minimum: 0
                    type: integer
                  ttl:
                    default: 255
                    description: TTL is how many hops a packet may travel.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                type: object
                x-kubernetes-validations:
                - message: forwardingTimeout must be longer than refreshInterval
                  rule: duration(self.forwardingTimeout) > duration(self.refreshInterval)
              parameters:
                description: Parameters tune a protocol that you have added to hoplab.
                  A built-in protocol has a block of its own instead.
                type: object
                x-kubernetes-preserve-unknown-fields: true
              pim:
                description: PIM tunes the PIM protocol.
                properties:
                  advertisementInterval:
                    default: 500ms
                    description: AdvertisementInterval is the time between an access
                      router's advertisements.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 20ms to 10m
                      rule: duration(self) >= duration('20ms') && duration(self) <=
                        duration('10m')
                  detection:
                    default: Eager
                    description: |-
                      Detection is Eager to move to an access router as soon as it is first heard,
                      or Lazy to stay with the present one until it has fallen silent.
                    enum:
                    - Eager
                    - Lazy
                    type: string
                  helloInterval:
                    default: 30s
                    description: HelloInterval is the time between Hellos. Each holds
                      for 3.5 times as long.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  jitter:
                    default: 20ms
                    description: |-
                      Jitter is the longest random wait before an access router broadcasts a packet. Routers that are hidden
                      from each other get it at one instant, and without this collide at a receiver between them.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  joinPruneInterval:
                    default: 60s
                    description: JoinPruneInterval is the time between periodic Join/Prune
                      messages. Each holds for 3.5 times as long.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  keepalive:
                    default: 210s
                    description: Keepalive is how long a router remembers a silent
                      source.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  overlap:
                    description: |-
                      Overlap keeps a mobile receiver subscribed at its old access router for as long as it still hears that.
                      It is an addition. Absent, it is true.
                    type: boolean
                  queryInterval:
                    default: 5s
                    description: QueryInterval is the time between a router's IGMP
                      or MLD queries.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 1h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('1h')
                  registerProbe:
                    default: 5s
                    description: RegisterProbe is how long before the end of that
                      time a Null-Register is sent.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  registerSuppression:
                    default: 60s
                    description: RegisterSuppression is the mean time for which a
                      Register-Stop holds.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 5h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('5h')
                  rendezvousPoint:
                    description: |-
                      RendezvousPoint names the Terminal at the root of the shared tree. Absent, it is the Router with the most wires
                      or, if there is no Router, the Gateway with the most.
                    maxLength: 63
                    type: string
                  robustness:
                    default: 3
                    description: Robustness is how many advertisements or queries
                      may be missed before their subject is forgotten.
                    format: int32
                    maximum: 20
                    minimum: 1
                    type: integer
                  sptSwitchover:
                    default: true
                    description: SPTSwitchover makes a router with members join a
                      source's own tree at its first packet.
                    type: boolean
                type: object
                x-kubernetes-validations:
                - message: registerSuppression must be more than twice registerProbe
                  rule: '!has(self.registerProbe) || duration(self.registerSuppression)
                    > duration(self.registerProbe) + duration(self.registerProbe)'
              prefixMesh:
                description: PrefixMesh tunes the PrefixMesh protocol.
                properties:
                  advertisementInterval:
                    default: 2s
                    description: AdvertisementInterval is the time between a gateway's
                      GW_INFO messages.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  bootstrapWait:
                    default: 0s
                    description: |-
                      BootstrapWait is how long a node with no prefix gathers advertisements before it chooses. Distance never waits.
                      The draft's slow start is 3s.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1m
                      rule: duration(self) <= duration('1m')
                  continuity:
                    default: true
                    description: |-
                      Continuity keeps each gateway's advertisements, and each tree, within one prefix, so that traffic between
                      prefixes takes the wires. Without it both cover the whole mesh.
                    type: boolean
                  crowdControl:
                    description: CrowdControl spreads requests and replies out in
                      a crowd. It is an addition to the paper. Absent, it is true.
                    type: boolean
                  forwardingTimeout:
                    default: 9s
                    description: ForwardingTimeout is how long an MCAST_RREP makes
                      a node a forwarder.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 5h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('5h')
                  groupFilters:
                    description: GroupFilters say which groups may cross which gateways.
                      A group must pass every filter that applies.
                    items:
                      description: GroupFilter keeps groups from crossing gateways,
                        between the wires and the mesh.
                      properties:
                        allow:
                          description: Allow lists the only groups that pass, as addresses
                            or ranges such as ff05::/16. Absent, all do.
                          items:
                            maxLength: 49
                            type: string
                          maxItems: 64
                          type: array
                          x-kubernetes-list-type: atomic
                        deny:
                          description: Deny lists groups that do not pass, even if
                            allowed.
                          items:
                            maxLength: 49
                            type: string
                          maxItems: 64
                          type: array
                          x-kubernetes-list-type: atomic
                        direction:
                          description: Direction limits the filter to traffic going
                            In to the mesh or Out of it. Absent, it applies to both.
                          enum:
                          - In
                          - Out
                          type: string
                        gateways:
                          description: Gateways names the Terminals that apply the
                            filter. Absent, every gateway does.
                          items:
                            maxLength: 63
                            type: string
                          maxItems: 256
                          type: array
                          x-kubernetes-list-type: atomic
                      type: object
                      x-kubernetes-validations:
                      - message: needs allow or deny
                        rule: has(self.allow) || has(self.deny)
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                  jitter:
                    default: 10ms
                    description: Jitter is the longest random wait before a node passes
                      on a broadcast.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  localRepair:
                    description: |-
                      LocalRepair moves a node to another parent as soon as a frame to its own fails.
                      It is an addition to the paper. Absent, it is true.
                    type: boolean
                  membership:
                    default: {}
                    description: Membership tunes IGMP or MLD.
                    properties:
                      airQueryInterval:
                        default: 2s
                        description: AirQueryInterval is the time between queries
                          on the air, by which hosts also notice that they have moved.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 1h
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('1h')
                      lastMemberInterval:
                        default: 1s
                        description: LastMemberInterval is the time between the queries
                          that follow a leave.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 1m
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('1m')
                      queryResponse:
                        default: 1s
                        description: QueryResponse is the longest that a host or a
                          MIG waits to answer a query.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 1m
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('1m')
                      robustness:
                        default: 3
                        description: Robustness is how many times a join or a leave
                          is sent, and how many queries may go unanswered.
                        format: int32
                        maximum: 7
                        minimum: 2
                        type: integer
                      unsolicitedInterval:
                        default: 1s
                        description: UnsolicitedInterval is the longest wait before
                          a join or a leave is repeated.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 1m
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('1m')
                      wireQueryInterval:
                        default: 125s
                        description: WireQueryInterval is the time between queries
                          on a wire to a host.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 1h
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('1h')
                    type: object
                    x-kubernetes-validations:
                    - message: airQueryInterval must be longer than queryResponse
                      rule: '!has(self.queryResponse) || duration(self.airQueryInterval)
                        > duration(self.queryResponse)'
                    - message: wireQueryInterval must be longer than queryResponse
                      rule: '!has(self.queryResponse) || duration(self.wireQueryInterval)
                        > duration(self.queryResponse)'
                  neighbourLifetime:
                    default: 6s
                    description: NeighbourLifetime is how long a neighbour's GW_INFO
                      holds.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 5h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('5h')
                  pim:
                    default: {}
                    description: PIM tunes PIM-SM on the wires.
                    properties:
                      helloInterval:
                        default: 30s
                        description: HelloInterval is the time between Hellos. Each
                          holds for 3.5 times as long.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 5h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('5h')
                      joinPruneInterval:
                        default: 60s
                        description: JoinPruneInterval is the time between periodic
                          Join/Prune messages. Each holds for 3.5 times as long.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 5h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('5h')
                      keepalive:
                        default: 210s
                        description: Keepalive is how long a router remembers a silent
                          source.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 5h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('5h')
                      registerProbe:
                        default: 5s
                        description: RegisterProbe is how long before the end of that
                          time a Null-Register is sent.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 100ms to 1h
                          rule: duration(self) >= duration('100ms') && duration(self)
                            <= duration('1h')
                      registerSuppression:
                        default: 60s
                        description: RegisterSuppression is the mean time for which
                          a Register-Stop holds.
                        maxLength: 32
                        pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 5h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('5h')
                      rendezvousPoint:
                        description: |-
                          RendezvousPoint names the Terminal at the root of the shared tree. Absent, it is the Router with the most wires
                          or, if there is no Router, the Gateway with the most.
                        maxLength: 63
                        type: string
                      sptSwitchover:
                        default: true
                        description: SPTSwitchover makes a router with members join
                          a source's own tree at its first packet.
                        type: boolean
                    type: object
                    x-kubernetes-validations:
                    - message: registerSuppression must be more than twice registerProbe
                      rule: '!has(self.registerProbe) || duration(self.registerSuppression)
                        > duration(self.registerProbe) + duration(self.registerProbe)'
                  promptQueries:
                    description: |-
                      PromptQueries makes a gateway answer a join with a query, so that a new MIG need not wait for one.
                      It is an addition to the paper. Absent, it is false.
                    type: boolean
                  prune:
                    default: false
                    description: 'Prune makes a node tell its parent when it leaves
                      a tree. The paper has no such message: forwarders time out.'
                    type: boolean
                  refreshInterval:
                    default: 3s
                    description: RefreshInterval is the time between a source's MCAST_RREQ
                      floods, while it has packets to send.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  replyDelay:
                    default: 100ms
                    description: |-
                      ReplyDelay is how long a root waits for better routes before its MCAST_RREP, unless its parents keep changing.
                      It is an addition to the paper.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  tree:
                    default: Steiner
                    description: 'Tree is how a source in the mesh reaches members:
                      Steiner is the paper''s Algorithm 1.'
                    enum:
                    - Steiner
                    - ShortestPath
                    type: string
                  treeWait:
                    default: 300ms
                    description: TreeWait is how long a source with no tree holds
                      its first packets while one forms. It is an addition to the
                      paper.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 10s
                      rule: duration(self) <= duration('10s')
                  ttl:
                    default: 255
                    description: TTL is how many hops a packet may travel, on the
                      air and on wires together.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                  upstreamSelection:
                    default: Distance
                    description: |-
                      UpstreamSelection is how a mesh node chooses its way to a gateway. Distance takes the nearest gateway.
                      Stability keeps its prefix while it can, by the fewest hops; Delay does so by the quickest neighbour.
                    enum:
                    - Distance
                    - Stability
                    - Delay
                    type: string
                type: object
                x-kubernetes-validations:
                - message: neighbourLifetime must be longer than advertisementInterval
                  rule: duration(self.neighbourLifetime) > duration(self.advertisementInterval)
                - message: forwardingTimeout must be longer than refreshInterval
                  rule: duration(self.forwardingTimeout) > duration(self.refreshInterval)
                - message: forwardingTimeout must be longer than advertisementInterval
                  rule: duration(self.forwardingTimeout) > duration(self.advertisementInterval)
                - message: refreshInterval must be longer than replyDelay
                  rule: duration(self.refreshInterval) > duration(self.replyDelay)
              protocol:
                description: |-
                  Protocol routes the group's packets. CellularAssisted, HOMRP, MRDC, MoSReM, PrefixMesh, Flooding, SMF, ODMRP,
                  AMRoute, MAODV, PIM and HomeAgent are built in. With External, your programs forward and hoplab only measures.
                  Any other is one that you have added to hoplab.
                maxLength: 32
                minLength: 1
                type: string
              smf:
                description: SMF tunes the SMF protocol.
                properties:
                  helloInterval:
                    default: 2s
                    description: HelloInterval is the longest time between a terminal's
                      HELLOs. Each comes up to a quarter of it early.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 100ms to 1h
                      rule: duration(self) >= duration('100ms') && duration(self)
                        <= duration('1h')
                  helloMinInterval:
                    default: 500ms
                    description: |-
                      HelloMinInterval is the shortest time between them, when a change of neighbours brings one forward.
                      Set it to helloInterval for periodic HELLOs alone.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 25ms to 1h
                      rule: duration(self) >= duration('25ms') && duration(self) <=
                        duration('1h')
                  holdTime:
                    default: 6s
                    description: HoldTime is how long what a HELLO says stays valid,
                      and how long a lost link is advertised.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 200ms to 5h
                      rule: duration(self) >= duration('200ms') && duration(self)
                        <= duration('5h')
                  jitter:
                    default: 20ms
                    description: Jitter is the longest random wait before a terminal
                      forwards a packet.
                    maxLength: 32
                    pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 1s
                      rule: duration(self) <= duration('1s')
                  oneHopElection:
                    description: |-
                      OneHopElection elects a terminal that outranks its neighbours, whatever lies two hops away.
                      It is an addition to the RFC. Absent, it is true.
                    type: boolean
                  routerPriority:
                    default: Degree
                    description: 'RouterPriority ranks terminals in the election of
                      relays: by their number of neighbours, or by address alone.'
                    enum:
                    - Degree
                    - Address
                    type: string
                  startupFlooding:
                    description: |-
                      StartupFlooding makes a terminal relay everything until it knows its neighbours.
                      It is an addition to the RFC. Absent, it is true.
                    type: boolean
                  ttl:
                    default: 255
                    description: TTL is how many hops a packet may travel.
                    format: int32
                    maximum: 255
                    minimum: 1
                    type: integer
                type: object
                x-kubernetes-validations:
                - message: holdTime must be longer than helloInterval
                  rule: duration(self.holdTime) > duration(self.helloInterval)
              sources:
                description: Sources say who sends to the group, and how much. In
                  real time a program can also send.
                items:
                  description: |-
                    Source is a stream of UDP packets from each of some terminals, or from the cell.
                    The streams of one entry start evenly spread over one packet interval.
                  properties:
                    arrivals:
                      description: Arrivals space the packets evenly, or with Poisson
                        by exponential times drawn from the seed. Absent, it is Constant.
                      enum:
                      - Constant
                      - Poisson
                      type: string
                    bursts:
                      description: Bursts make each stream send and keep silent by
                        turns.
                      properties:
                        distribution:
                          description: Distribution is that of both times. Pareto
                            has the shape 1.5. Absent, it is Exponential.
                          enum:
                          - Exponential
                          - Pareto
                          - Fixed
                          type: string
                        gap:
                          description: Gap is the mean time from the end of one burst
                            to the start of the next.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                          x-kubernetes-validations:
                          - message: must be from 1ms to 168h
                            rule: duration(self) >= duration('1ms') && duration(self)
                              <= duration('168h')
                        length:
                          description: Length is the mean time for which a burst lasts.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                          x-kubernetes-validations:
                          - message: must be from 1ms to 168h
                            rule: duration(self) >= duration('1ms') && duration(self)
                              <= duration('168h')
                      required:
                      - gap
                      - length
                      type: object
                    cell:
                      description: Cell, when true, sends the stream from the cellular
                        network. It needs protocol CellularAssisted.
                      type: boolean
                    count:
                      description: 'Count keeps only so many of them: the first of
                        a fleet, unless members or sources are picked at random.'
                      format: int32
                      maximum: 10000
                      minimum: 0
                      type: integer
                    fleet:
                      description: Fleet picks the Terminals of the fleet with this
                        name.
                      maxLength: 253
                      minLength: 1
                      type: string
                    packetsPerSecond:
                      description: PacketsPerSecond is the rate of each stream, within
                        a burst if it has bursts. Absent, it is 10.
                      exclusiveMinimum: true
                      maximum: 10000
                      minimum: 0.0001
                      type: number
                    payloadBytes:
                      description: |-
                        PayloadBytes is the size of each UDP payload: at most 1472, or 1452 for an IPv6 group. Absent, it is 512.
                        With a trace it is the largest payload, and absent it is that limit.
                      format: int32
                      maximum: 1472
                      minimum: 0
                      type: integer
                    pick:
                      description: Pick says which of the Terminals count keeps. Random
                        draws them from the seed. Absent, it is First.
                      enum:
                      - First
                      - Random
                      type: string
                    selector:
                      description: Selector picks Terminals by label. An empty one
                        picks all.
                      properties:
                        matchExpressions:
                          description: matchExpressions is a list of label selector
                            requirements. The requirements are ANDed.
                          items:
                            description: |-
                              A label selector requirement is a selector that contains values, a key, and an operator that
                              relates the key and values.
                            properties:
                              key:
                                description: key is the label key that the selector
                                  applies to.
                                type: string
                              operator:
                                description: |-
                                  operator represents a key's relationship to a set of values.
                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                type: string
                              values:
                                description: |-
                                  values is an array of string values. If the operator is In or NotIn,
                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                  the values array must be empty. This array is replaced during a strategic
                                  merge patch.
                                items:
                                  type: string
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - key
                            - operator
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                        matchLabels:
                          additionalProperties:
                            type: string
                          description: |-
                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                          type: object
                      type: object
                      x-kubernetes-map-type: atomic
                    start:
                      description: Start is when the stream begins, from the session's
                        start. Absent, it is at once.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    stop:
                      description: Stop is the time from which no more is sent. Absent,
                        the stream runs to the end.
                      maxLength: 32
                      pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                      type: string
                    terminals:
                      description: Terminals picks Terminals by name.
                      items:
                        description: Name is the name of another object in the same
                          namespace.
                        maxLength: 253
                        minLength: 1
                        type: string
                      maxItems: 10000
                      minItems: 1
                      type: array
                      x-kubernetes-list-type: set
                    trace:
                      description: Trace sends what a table lists, once. Its times
                        count from start, and a large size is split into packets.
                      properties:
                        configMap:
                          description: ConfigMap is the name of the ConfigMap that
                            holds the table, in data or binaryData.
                          maxLength: 253
                          minLength: 1
                          type: string
                        key:
                          description: Key is the table's key. It may be left out
                            when the ConfigMap holds one file.
                          maxLength: 253
                          type: string
                      required:
                      - configMap
                      type: object
                  type: object
                  x-kubernetes-validations:
                  - message: 'needs exactly one of terminals, selector, fleet and
                      cell: true'
                    rule: '[has(self.terminals), has(self.selector), has(self.fleet),
                      has(self.cell) && self.cell].exists_one(x, x)'
                  - fieldPath: .count
                    message: 'goes only with fleet, or with pick: Random'
                    rule: '!has(self.count) || has(self.fleet) || has(self.pick) &&
                      self.pick == ''Random'''
                  - fieldPath: .stop
                    message: must be later than start
                    rule: '!has(self.stop) || duration(self.stop) > duration(has(self.start)
                      ? self.start : ''0s'')'
                  - fieldPath: .pick
                    message: 'cannot go with cell: true'
                    rule: '!has(self.pick) || !has(self.cell) || !self.cell'
                  - fieldPath: .trace
                    message: gives the times itself, and cannot go with packetsPerSecond,
                      arrivals or bursts
                    rule: '!has(self.trace) || !has(self.packetsPerSecond) && !has(self.arrivals)
                      && !has(self.bursts)'
                  - fieldPath: .payloadBytes
                    message: must be at least 3 with a trace
                    rule: '!has(self.trace) || !has(self.payloadBytes) || self.payloadBytes
                      >= 3'
                maxItems: 1000
                type: array
                x-kubernetes-list-type: atomic
              topology:
                description: Topology is the name of the RadioTopology that the session
                  runs on.
                maxLength: 253
                minLength: 1
                type: string
            required:
            - topology
            type: object
            x-kubernetes-validations:
            - fieldPath: .sources
              message: 'a source with cell: true needs protocol CellularAssisted'
              rule: has(self.protocol) && self.protocol == 'CellularAssisted' || !has(self.sources)
                || !self.sources.exists(s, has(s.cell) && s.cell)
            - fieldPath: .measureFrom
              message: must be before the end of the duration, or nothing would be
                measured
              rule: '!has(self.measureFrom) || !has(self.duration) || duration(self.measureFrom)
                < duration(self.duration)'
            - fieldPath: .group
              message: 'is required, unless the session has only checks: no protocol,
                members or sources'
              rule: has(self.group) || !has(self.protocol) && has(self.checks) &&
                size(self.checks) > 0 && !has(self.members) && !has(self.sources)
            - fieldPath: .protocol
              message: is required, unless the session has only checks, and no group
              rule: has(self.protocol) || !has(self.group) && has(self.checks) &&
                size(self.checks) > 0
          status:
            default:
              observedGeneration: -1
            description: Status is what was last observed.
            properties:
              baseline:
                description: Baseline has each figure of the baseline that a result
                  was compared with.
                items:
                  description: SavedFigure is a figure of the baseline that a result
                    was compared with.
                  properties:
                    metric:
                      description: Metric names the figure.
                      maxLength: 120
                      pattern: ^(packetsSent|expected|delivered|deliveryRatio|duplicates|meanDelayMs|p95DelayMs|p99DelayMs|jitterMs|throughputKbps|dataTransmissions|controlTransmissions|routingTransmissions|dataPerDelivered|controlPerDelivered|totalPerDelivered|controlBytesPerDataByte|cellularCost|cellularLoad|wiredTransmissions|routersWithState|joinLatencyMs|joinsNeverServed|leaveLatencyMs|handoffs|handoffLatencyMs|handoffLoss|treeSize|forwarders|treeDepth|treeNoise|medianTrees|p90Trees|maxTrees|bestDeliveryRatio|pathStretch|airtimeSeconds|transmitSeconds|receiveSeconds|energyJoules|energyPerDelivered|firstDepletionSeconds|depletedTerminals|counters[.][a-z][a-zA-Z0-9]*|distributions[.][a-z][a-zA-Z0-9]*[.](?:count|mean|min|p5|p50|p95|p99|max)|drops[.][a-zA-Z]+|missed[.][a-zA-Z]+|crashes|checks[.][-_a-zA-Z0-9]+[.][-_a-zA-Z0-9]+|channels[.][-_a-zA-Z0-9]+[.](?:dataTransmissions|controlTransmissions|airtimeSeconds|energyJoules))$
                      type: string
                    regressed:
                      description: Regressed says that the result is worse by more
                        than the tolerance, or was not measured.
                      type: boolean
                    saved:
                      description: Saved is its value in the baseline.
                      type: number
                  required:
                  - metric
                  - saved
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              cellular:
                description: Cellular is the cellular network's latest decision, for
                  protocol CellularAssisted.
                properties:
                  gateways:
                    description: Gateways names the Terminals that pass the stream
                      from the cell to the ad hoc network.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  mode:
                    description: |-
                      Mode is Unicast (a channel for each member), Multicast (one channel that reaches every member),
                      Assisted (a smaller MZONE, with ad hoc trees beyond it) or Unavailable (nothing fits the power budget).
                      A group with no member has none.
                    type: string
                  mzoneRadius:
                    description: MZoneRadius is the reach of the multicast channel,
                      in metres; 0 if there is none.
                    type: number
                  reason:
                    description: Reason says why the decision last changed.
                    type: string
                  unicast:
                    description: Unicast names the members that have a channel of
                      their own.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              checks:
                description: Checks has the outcome of each check that has ended,
                  on each of its terminals.
                items:
                  description: Check is what came of one check's command on one terminal.
                  properties:
                    exitCode:
                      description: ExitCode is the command's, if it ended by itself.
                        A signal gives 128 plus its number.
                      format: int32
                      type: integer
                    message:
                      description: Message says why it was not run, or how long it
                        was given.
                      type: string
                    metrics:
                      additionalProperties:
                        type: number
                      description: Metrics are the numbers that were found in its
                        output, by name.
                      type: object
                    name:
                      description: Name is the check's.
                      type: string
                    outcome:
                      description: Outcome is Passed, Failed, TimedOut or NotRun.
                      enum:
                      - Passed
                      - Failed
                      - TimedOut
                      - NotRun
                      type: string
                    output:
                      description: Output is the end of what it wrote to standard
                        output and standard error.
                      type: string
                    seed:
                      description: Seed is the first with which it did not pass, if
                        the topology has several.
                      format: int64
                      type: integer
                    terminal:
                      description: Terminal is where it ran.
                      type: string
                  required:
                  - name
                  - outcome
                  - terminal
                  type: object
                type: array
                x-kubernetes-list-type: atomic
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
              crashes:
                description: |-
                  Crashes lists up to 20 of your containers that ended with an error during the run.
                  They decide the verdict only of a session that has no expectation and no check.
                items:
                  description: Crash is a container of the user's that ended with
                    an error during a run.
                  properties:
                    container:
                      description: Container is its name in the template.
                      type: string
                    exitCode:
                      description: ExitCode is that of its last crash.
                      format: int32
                      type: integer
                    restarts:
                      description: Restarts counts the times that it has been started
                        again.
                      format: int32
                      type: integer
                    terminal:
                      description: Terminal is the name of its Terminal.
                      type: string
                    times:
                      description: Times counts its crashes since it was first started.
                        A cluster cannot tell them from its earlier exits with no
                        error, and counts those too.
                      format: int32
                      type: integer
                  required:
                  - container
                  - exitCode
                  - terminal
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              history:
                description: History has the last few runs that ended on a cluster,
                  the latest first.
                items:
                  description: PastRun is a run that is over.
                  properties:
                    checks:
                      description: Checks has up to 20 of the run's checks. Those
                        that did not pass come first, and keep the end of their output.
                      items:
                        description: Check is what came of one check's command on
                          one terminal.
                        properties:
                          exitCode:
                            description: ExitCode is the command's, if it ended by
                              itself. A signal gives 128 plus its number.
                            format: int32
                            type: integer
                          message:
                            description: Message says why it was not run, or how long
                              it was given.
                            type: string
                          metrics:
                            additionalProperties:
                              type: number
                            description: Metrics are the numbers that were found in
                              its output, by name.
                            type: object
                          name:
                            description: Name is the check's.
                            type: string
                          outcome:
                            description: Outcome is Passed, Failed, TimedOut or NotRun.
                            enum:
                            - Passed
                            - Failed
                            - TimedOut
                            - NotRun
                            type: string
                          output:
                            description: Output is the end of what it wrote to standard
                              output and standard error.
                            type: string
                          seed:
                            description: Seed is the first with which it did not pass,
                              if the topology has several.
                            format: int64
                            type: integer
                          terminal:
                            description: Terminal is where it ran.
                            type: string
                        required:
                        - name
                        - outcome
                        - terminal
                        type: object
                      type: array
                      x-kubernetes-list-type: atomic
                    disturbances:
                      description: Disturbances are the first 20 times that a part
                        of the lab was missing.
                      items:
                        description: Disturbance is a time for which a part of the
                          lab was missing, though no manifest asked for that.
                        properties:
                          at:
                            description: At is when it began, from the run's start.
                            maxLength: 32
                            pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                            type: string
                          kind:
                            description: Kind is TerminalDetached, OperatorAway or
                              TwinParted.
                            type: string
                          terminal:
                            description: Terminal names the one that detached, or
                              whose sidecar parted from its twin.
                            type: string
                          until:
                            description: Until is when it ended. Absent, it has not.
                            maxLength: 32
                            pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                            type: string
                        required:
                        - at
                        - kind
                        type: object
                      type: array
                      x-kubernetes-list-type: atomic
                    endTime:
                      description: EndTime is when the operator saw that it was over.
                      format: date-time
                      type: string
                    images:
                      description: Images are up to 20 images that the lab's pods
                        ran, hoplab's among them.
                      items:
                        description: Image is a container image that a run used.
                        properties:
                          id:
                            description: ID is what the node found under that name.
                              It tells apart two builds with one tag.
                            type: string
                          name:
                            description: Name is the image as a pod names it.
                            type: string
                        required:
                        - name
                        type: object
                      type: array
                      x-kubernetes-list-type: atomic
                    joined:
                      description: Joined says that another run was under way at its
                        start, so that it found the programs as they were.
                      type: boolean
                    lateness:
                      description: Lateness is how well the lab kept to real time.
                      properties:
                        maxMs:
                          description: MaxMs is the most, in milliseconds.
                          type: number
                        overloaded:
                          description: Overloaded says that the lab was too slow for
                            the results to be trusted.
                          type: boolean
                        p99Ms:
                          description: P99Ms is the 99th percentile, in milliseconds,
                            of the medium or of the sidecars, whichever is worse.
                          type: number
                      required:
                      - maxMs
                      - p99Ms
                      type: object
                    message:
                      description: Message says how it ended, in a sentence.
                      type: string
                    metrics:
                      additionalProperties:
                        type: number
                      description: Metrics has each metric that it measured, its checks'
                        numbers among them, if it finished the session.
                      type: object
                    number:
                      description: Number counts the session's runs, from 1.
                      format: int64
                      type: integer
                    phase:
                      description: Phase is Passed or Failed if the run finished the
                        session, and absent if another took its place.
                      enum:
                      - Pending
                      - Running
                      - Passed
                      - Failed
                      type: string
                    reason:
                      description: Reason is ExpectationsMet, ExpectationMissed, Regressed,
                        CheckFailed, Crashed, CheckNotRun, Overloaded, Disturbed,
                        Interrupted, Refused or Superseded.
                      type: string
                    request:
                      description: Request is the value of the annotation hoplab.dev/rerun
                        that the run answers.
                      type: string
                    restarts:
                      description: Restarts counts the runs just before this one that
                        a fault of the lab spoiled.
                      format: int32
                      type: integer
                    results:
                      description: Results are the run's figures, as far as it came.
                      properties:
                        cellularCost:
                          description: |-
                            CellularCost is the mean cell power used; 1 is a multicast channel that covers the whole cell.
                            A member's is that of its own channel, plus an equal share of the multicast channel.
                          type: number
                        cellularLoad:
                          description: CellularLoad is the mean cell power with each
                            channel's scaled by its data rate; 1 is 64 kbit/s to the
                            whole cell.
                          type: number
                        controlBytesPerDataByte:
                          description: ControlBytesPerDataByte is the IP bytes of
                            control packets, on the air and on wires, ÷ those delivered.
                          type: number
                        controlPerDelivered:
                          description: ControlPerDelivered is controlTransmissions
                            ÷ delivered.
                          type: number
                        controlTransmissions:
                          description: ControlTransmissions counts control packets
                            put on the ad hoc air, one for each hop.
                          format: int64
                          type: integer
                        dataPerDelivered:
                          description: DataPerDelivered is dataTransmissions ÷ delivered.
                          type: number
                        dataTransmissions:
                          description: DataTransmissions counts data packets put on
                            the ad hoc air, one for each hop.
                          format: int64
                          type: integer
                        delivered:
                          description: Delivered counts the expected deliveries that
                            took place.
                          format: int64
                          type: integer
                        deliveryRatio:
                          description: DeliveryRatio is delivered ÷ expected, and
                            0 when nothing was expected.
                          type: number
                        duplicates:
                          description: Duplicates counts the times that a packet was
                            handed to a member again.
                          format: int64
                          type: integer
                        expected:
                          description: Expected is the sum, over packets, of the members
                            at sending time other than the sender.
                          format: int64
                          type: integer
                        handoffLatencyMs:
                          description: HandoffLatencyMs is the mean time from the
                            last delivery before a hand-off to the first after it.
                          type: number
                        handoffLoss:
                          description: HandoffLoss counts the packets that members
                            missed around their hand-offs.
                          format: int64
                          type: integer
                        handoffs:
                          description: Handoffs counts the moves of a member to another
                            access router or prefix.
                          format: int64
                          type: integer
                        joinLatencyMs:
                          description: JoinLatencyMs is the mean time from a join,
                            made after the first packet was sent, to the first delivery.
                          type: number
                        joinsNeverServed:
                          description: JoinsNeverServed is the share of those joins
                            after which packets were expected, but none came. The
                            mean leaves them out.
                          type: number
                        leaveLatencyMs:
                          description: |-
                            LeaveLatencyMs is the mean time from a leave to the last data frame that reached the terminal,
                            over the leaves after which the stream went on without reaching it.
                          type: number
                        meanDelayMs:
                          description: MeanDelayMs is the mean time from sending to
                            first delivery, in milliseconds.
                          type: number
                        p95DelayMs:
                          description: P95DelayMs is the 95th percentile of that time,
                            to within 1%.
                          type: number
                        packetsSent:
                          description: PacketsSent counts the packets that sources
                            sent.
                          format: int64
                          type: integer
                        routersWithState:
                          description: |-
                            RoutersWithState is the mean number of terminals that held forwarding state for the group.
                            A member's is the fraction of the time for which it did.
                          type: number
                        routingTransmissions:
                          description: RoutingTransmissions is the part of controlTransmissions
                            that unicast routing sent.
                          format: int64
                          type: integer
                        totalPerDelivered:
                          description: TotalPerDelivered is the sum of dataPerDelivered
                            and controlPerDelivered.
                          type: number
                        wiredTransmissions:
                          description: WiredTransmissions counts packets of any kind
                            put on a wire, one for each wire.
                          format: int64
                          type: integer
                      type: object
                    revision:
                      description: Revision is the value that the annotation hoplab.dev/revision
                        had for the run.
                      type: string
                    seed:
                      description: Seed is the topology's seed for the run. With seeds,
                        it is the first.
                      format: int64
                      type: integer
                    startTime:
                      description: StartTime is when the run started.
                      format: date-time
                      type: string
                    virtualTime:
                      description: VirtualTime is set if the programs ran on the lab's
                        clock, by `--local --virtual-time`.
                      properties:
                        notes:
                          description: Notes name what escaped the lab's clock, and
                            the calls that were denied because they would have.
                          items:
                            type: string
                          type: array
                          x-kubernetes-list-type: atomic
                        paced:
                          description: Paced is how much of the run was held to the
                            wall clock's pace, for each cause, the longest first.
                          items:
                            description: Pacing is a part of a run in virtual time
                              that was held to the wall clock's pace.
                            properties:
                              cause:
                                description: Cause is a clause, such as "TCP had data
                                  in flight".
                                type: string
                              duration:
                                description: Duration is the sum of those times.
                                maxLength: 32
                                pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                                type: string
                            required:
                            - cause
                            - duration
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                      type: object
                  required:
                  - message
                  - number
                  - reason
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  this status describes; -1 before the first.
                format: int64
                type: integer
              partial:
                description: Partial says that the run was cut short, so that its
                  results cover only a part of it.
                type: boolean
              phase:
                description: Phase is Pending, Running, Passed or Failed.
                enum:
                - Pending
                - Running
                - Passed
                - Failed
                type: string
              results:
                description: Results are the figures of the run. With several seeds
                  they are the means.
                properties:
                  airtimeSeconds:
                    description: AirtimeSeconds is the time spent sending the session's
                      frames, with preambles, retries, ACKs, RTS and CTS.
                    type: number
                  bestDeliveryRatio:
                    description: BestDeliveryRatio is the delivery ratio that the
                      connectivity allowed. It is never below deliveryRatio.
                    type: number
                  cellularCost:
                    description: |-
                      CellularCost is the mean cell power used; 1 is a multicast channel that covers the whole cell.
                      A member's is that of its own channel, plus an equal share of the multicast channel.
                    type: number
                  cellularLoad:
                    description: CellularLoad is the mean cell power with each channel's
                      scaled by its data rate; 1 is 64 kbit/s to the whole cell.
                    type: number
                  channels:
                    additionalProperties:
                      description: Channel is one radio channel's part of a session's
                        figures. Each of its numbers is the metric channels.NAME.FIGURE.
                      properties:
                        airtimeSeconds:
                          description: AirtimeSeconds is the time spent sending the
                            session's frames on it, or any frames if the session has
                            no group.
                          type: number
                        controlTransmissions:
                          description: ControlTransmissions counts the control packets
                            put on it. It is absent for a session with no group.
                          format: int64
                          type: integer
                        dataTransmissions:
                          description: DataTransmissions counts the data packets put
                            on it. It is absent for a session with no group.
                          format: int64
                          type: integer
                        drops:
                          additionalProperties:
                            format: int64
                            type: integer
                          description: Drops counts the session's frames that were
                            lost on it, by reason.
                          type: object
                        energyJoules:
                          description: EnergyJoules is what its radios drew. It needs
                            radio.energy.
                          type: number
                        missed:
                          additionalProperties:
                            format: int64
                            type: integer
                          description: Missed counts, by cause, the missed deliveries
                            that a loss on it explains.
                          type: object
                      type: object
                    description: Channels has each radio channel's part, by name,
                      if the topology has several.
                    type: object
                  checks:
                    additionalProperties:
                      additionalProperties:
                        type: number
                      description: Numbers are one check's, by name.
                      type: object
                    description: Checks has the numbers that were found in the checks'
                      output, by check and name. Each is the mean over the check's
                      terminals.
                    type: object
                  checksOnly:
                    description: ChecksOnly says that the session has no group, and
                      so none of the figures of multicast.
                    type: boolean
                  controlBytesPerDataByte:
                    description: ControlBytesPerDataByte is the IP bytes of control
                      packets, on the air and on wires, ÷ those delivered.
                    type: number
                  controlPerDelivered:
                    description: ControlPerDelivered is controlTransmissions ÷ delivered.
                    type: number
                  controlTransmissions:
                    description: ControlTransmissions counts control packets put on
                      the ad hoc air, one for each hop.
                    format: int64
                    type: integer
                  counters:
                    additionalProperties:
                      format: int64
                      type: integer
                    description: Counters are the protocol's own figures, summed over
                      its terminals.
                    type: object
                  crashes:
                    description: Crashes counts the times that your containers ended
                      with an error.
                    format: int64
                    type: integer
                  dataPerDelivered:
                    description: DataPerDelivered is dataTransmissions ÷ delivered.
                    type: number
                  dataTransmissions:
                    description: DataTransmissions counts data packets put on the
                      ad hoc air, one for each hop.
                    format: int64
                    type: integer
                  delayPercentilesMs:
                    description: 'DelayPercentilesMs is the distribution of delay:
                      the least, the 1st to the 99th percentile, and the greatest,
                      each to within 1%.'
                    items:
                      type: number
                    type: array
                    x-kubernetes-list-type: atomic
                  delivered:
                    description: Delivered counts the expected deliveries that took
                      place.
                    format: int64
                    type: integer
                  deliveryRatio:
                    description: DeliveryRatio is delivered ÷ expected, and 0 when
                      nothing was expected.
                    type: number
                  depletedTerminals:
                    description: DepletedTerminals counts the terminals whose battery
                      was empty. It is absent if none has a battery.
                    type: number
                  distributions:
                    additionalProperties:
                      description: |-
                        Distribution summarises the values that a protocol recorded under one name, at all its terminals.
                        Percentiles are right to within 0.1%. With a count of 0, the other figures have no value.
                      properties:
                        count:
                          description: Count is how many values there were.
                          format: int64
                          type: integer
                        max:
                          description: Max is the greatest.
                          type: number
                        mean:
                          description: Mean is their mean.
                          type: number
                        min:
                          description: Min is the least.
                          type: number
                        p5:
                          description: P5 is the 5th percentile.
                          type: number
                        p50:
                          description: P50 is the median.
                          type: number
                        p95:
                          description: P95 is the 95th percentile.
                          type: number
                        p99:
                          description: P99 is the 99th percentile.
                          type: number
                      required:
                      - count
                      - max
                      - mean
                      - min
                      - p5
                      - p50
                      - p95
                      - p99
                      type: object
                    description: Distributions summarise the values that the protocol
                      recorded.
                    type: object
                  drops:
                    additionalProperties:
                      format: int64
                      type: integer
                    description: Drops counts lost frames by reason. A broadcast frame
                      counts once for each receiver that lost it.
                    type: object
                  duplicates:
                    description: Duplicates counts the times that a packet was handed
                      to a member again.
                    format: int64
                    type: integer
                  energyJoules:
                    description: EnergyJoules is the energy drawn in sending, receiving
                      and idling.
                    type: number
                  energyPerDelivered:
                    description: EnergyPerDelivered is energyJoules ÷ delivered. It
                      is absent if nothing was delivered.
                    type: number
                  estimates:
                    additionalProperties:
                      description: Estimate is a metric's mean over several seeds.
                      properties:
                        ci95:
                          description: CI95 is half the width of the mean's 95% confidence
                            interval, by Student's t. One value gives none.
                          type: number
                        mean:
                          description: Mean is over the seeds that gave the metric
                            a value.
                          type: number
                        "n":
                          description: N counts those seeds.
                          format: int32
                          type: integer
                      required:
                      - mean
                      - "n"
                      type: object
                    description: |-
                      Estimates has each metric's exact mean and its interval, if these are the results of several seeds.
                      The other fields then hold the means too, with each count rounded to a whole number.
                    type: object
                  expected:
                    description: Expected is the sum, over packets, of the members
                      at sending time other than the sender.
                    format: int64
                    type: integer
                  firstDepletionSeconds:
                    description: FirstDepletionSeconds is the time from the session's
                      start until a battery was empty. It is absent if none was.
                    type: number
                  forwarders:
                    description: Forwarders is the number that transmitted it on the
                      air, its source included.
                    type: number
                  handoffLatencyMs:
                    description: HandoffLatencyMs is the mean time from the last delivery
                      before a hand-off to the first after it.
                    type: number
                  handoffLoss:
                    description: HandoffLoss counts the packets that members missed
                      around their hand-offs.
                    format: int64
                    type: integer
                  handoffs:
                    description: Handoffs counts the moves of a member to another
                      access router or prefix.
                    format: int64
                    type: integer
                  jitterMs:
                    description: JitterMs is the mean difference between the delays
                      of two packets of one source that reach a member one after the
                      other.
                    type: number
                  joinLatencyMs:
                    description: JoinLatencyMs is the mean time from a join, made
                      after the first packet was sent, to the first delivery.
                    type: number
                  joinsNeverServed:
                    description: JoinsNeverServed is the share of those joins after
                      which packets were expected, but none came. The mean leaves
                      them out.
                    type: number
                  leaveLatencyMs:
                    description: |-
                      LeaveLatencyMs is the mean time from a leave to the last data frame that reached the terminal,
                      over the leaves after which the stream went on without reaching it.
                    type: number
                  maxTrees:
                    description: MaxTrees is the most that any is in.
                    format: int64
                    type: integer
                  meanDelayMs:
                    description: MeanDelayMs is the mean time from sending to first
                      delivery, in milliseconds.
                    type: number
                  medianTrees:
                    description: MedianTrees is the median over those terminals.
                    format: int64
                    type: integer
                  members:
                    description: Members has an entry for each terminal that was ever
                      a member.
                    items:
                      description: Member is what one terminal sent, received and
                        transmitted.
                      properties:
                        airtimeSeconds:
                          description: AirtimeSeconds is the time spent sending the
                            session's frames, with preambles, retries, ACKs, RTS and
                            CTS.
                          type: number
                        bestDeliveryRatio:
                          description: BestDeliveryRatio is the delivery ratio that
                            the connectivity allowed. It is never below deliveryRatio.
                          type: number
                        cellularCost:
                          description: |-
                            CellularCost is the mean cell power used; 1 is a multicast channel that covers the whole cell.
                            A member's is that of its own channel, plus an equal share of the multicast channel.
                          type: number
                        cellularLoad:
                          description: CellularLoad is the mean cell power with each
                            channel's scaled by its data rate; 1 is 64 kbit/s to the
                            whole cell.
                          type: number
                        controlBytesPerDataByte:
                          description: ControlBytesPerDataByte is the IP bytes of
                            control packets, on the air and on wires, ÷ those delivered.
                          type: number
                        controlPerDelivered:
                          description: ControlPerDelivered is controlTransmissions
                            ÷ delivered.
                          type: number
                        controlTransmissions:
                          description: ControlTransmissions counts control packets
                            put on the ad hoc air, one for each hop.
                          format: int64
                          type: integer
                        dataPerDelivered:
                          description: DataPerDelivered is dataTransmissions ÷ delivered.
                          type: number
                        dataTransmissions:
                          description: DataTransmissions counts data packets put on
                            the ad hoc air, one for each hop.
                          format: int64
                          type: integer
                        delivered:
                          description: Delivered counts the expected deliveries that
                            took place.
                          format: int64
                          type: integer
                        deliveryRatio:
                          description: DeliveryRatio is delivered ÷ expected, and
                            0 when nothing was expected.
                          type: number
                        depletedTerminals:
                          description: DepletedTerminals counts the terminals whose
                            battery was empty. It is absent if none has a battery.
                          type: number
                        duplicates:
                          description: Duplicates counts the times that a packet was
                            handed to a member again.
                          format: int64
                          type: integer
                        energyJoules:
                          description: EnergyJoules is the energy drawn in sending,
                            receiving and idling.
                          type: number
                        energyPerDelivered:
                          description: EnergyPerDelivered is energyJoules ÷ delivered.
                            It is absent if nothing was delivered.
                          type: number
                        expected:
                          description: Expected is the sum, over packets, of the members
                            at sending time other than the sender.
                          format: int64
                          type: integer
                        firstDepletionSeconds:
                          description: FirstDepletionSeconds is the time from the
                            session's start until a battery was empty. It is absent
                            if none was.
                          type: number
                        handoffLatencyMs:
                          description: HandoffLatencyMs is the mean time from the
                            last delivery before a hand-off to the first after it.
                          type: number
                        handoffLoss:
                          description: HandoffLoss counts the packets that members
                            missed around their hand-offs.
                          format: int64
                          type: integer
                        handoffs:
                          description: Handoffs counts the moves of a member to another
                            access router or prefix.
                          format: int64
                          type: integer
                        jitterMs:
                          description: JitterMs is the mean difference between the
                            delays of two packets of one source that reach a member
                            one after the other.
                          type: number
                        joinLatencyMs:
                          description: JoinLatencyMs is the mean time from a join,
                            made after the first packet was sent, to the first delivery.
                          type: number
                        joinsNeverServed:
                          description: JoinsNeverServed is the share of those joins
                            after which packets were expected, but none came. The
                            mean leaves them out.
                          type: number
                        leaveLatencyMs:
                          description: |-
                            LeaveLatencyMs is the mean time from a leave to the last data frame that reached the terminal,
                            over the leaves after which the stream went on without reaching it.
                          type: number
                        meanDelayMs:
                          description: MeanDelayMs is the mean time from sending to
                            first delivery, in milliseconds.
                          type: number
                        missed:
                          additionalProperties:
                            format: int64
                            type: integer
                          description: Missed counts missed deliveries by cause. The
                            counts add up to expected − delivered.
                          type: object
                        name:
                          description: Name is the Terminal's name.
                          type: string
                        p95DelayMs:
                          description: P95DelayMs is the 95th percentile of that time,
                            to within 1%.
                          type: number
                        p99DelayMs:
                          description: P99DelayMs is the 99th percentile of the time
                            from sending to first delivery, to within 1%.
                          type: number
                        packetsSent:
                          description: PacketsSent counts the packets that sources
                            sent.
                          format: int64
                          type: integer
                        pathStretch:
                          description: |-
                            PathStretch is the mean, over deliveries, of the hops that the packet took ÷ the fewest that it could have taken.
                            Only a protocol that uses wires has it, and only when the causes of loss are found.
                          type: number
                        receiveSeconds:
                          description: ReceiveSeconds is the time spent following
                            frames, including those that were spoiled or were for
                            others.
                          type: number
                        routersWithState:
                          description: |-
                            RoutersWithState is the mean number of terminals that held forwarding state for the group.
                            A member's is the fraction of the time for which it did.
                          type: number
                        routingTransmissions:
                          description: RoutingTransmissions is the part of controlTransmissions
                            that unicast routing sent.
                          format: int64
                          type: integer
                        throughputKbps:
                          description: |-
                            ThroughputKbps is the UDP payload delivered to a member ÷ the time measured, in kbit/s.
                            A session's is the mean over the members that were expected to get anything.
                          type: number
                        totalPerDelivered:
                          description: TotalPerDelivered is the sum of dataPerDelivered
                            and controlPerDelivered.
                          type: number
                        transmitSeconds:
                          description: TransmitSeconds is the time spent sending anything.
                          type: number
                        wiredTransmissions:
                          description: WiredTransmissions counts packets of any kind
                            put on a wire, one for each wire.
                          format: int64
                          type: integer
                      required:
                      - name
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  missed:
                    additionalProperties:
                      format: int64
                      type: integer
                    description: Missed counts missed deliveries by cause. The counts
                      add up to expected − delivered.
                    type: object
                  p90Trees:
                    description: P90Trees is the 90th percentile.
                    format: int64
                    type: integer
                  p95DelayMs:
                    description: P95DelayMs is the 95th percentile of that time, to
                      within 1%.
                    type: number
                  p99DelayMs:
                    description: P99DelayMs is the 99th percentile of the time from
                      sending to first delivery, to within 1%.
                    type: number
                  packetsSent:
                    description: PacketsSent counts the packets that sources sent.
                    format: int64
                    type: integer
                  pathStretch:
                    description: |-
                      PathStretch is the mean, over deliveries, of the hops that the packet took ÷ the fewest that it could have taken.
                      Only a protocol that uses wires has it, and only when the causes of loss are found.
                    type: number
                  receiveSeconds:
                    description: ReceiveSeconds is the time spent following frames,
                      including those that were spoiled or were for others.
                    type: number
                  relays:
                    description: Relays has an entry for each other terminal that
                      transmitted, or that drew energy.
                    items:
                      description: Relay is what a terminal that was never a member
                        spent on a session.
                      properties:
                        airtimeSeconds:
                          description: AirtimeSeconds is the time spent sending the
                            session's frames, with preambles, retries, ACKs, RTS and
                            CTS.
                          type: number
                        controlTransmissions:
                          description: ControlTransmissions counts the control packets
                            that it put on the ad hoc air.
                          format: int64
                          type: integer
                        dataTransmissions:
                          description: DataTransmissions counts the data packets that
                            it put on the ad hoc air.
                          format: int64
                          type: integer
                        depletedTerminals:
                          description: DepletedTerminals counts the terminals whose
                            battery was empty. It is absent if none has a battery.
                          type: number
                        energyJoules:
                          description: EnergyJoules is the energy drawn in sending,
                            receiving and idling.
                          type: number
                        energyPerDelivered:
                          description: EnergyPerDelivered is energyJoules ÷ delivered.
                            It is absent if nothing was delivered.
                          type: number
                        firstDepletionSeconds:
                          description: FirstDepletionSeconds is the time from the
                            session's start until a battery was empty. It is absent
                            if none was.
                          type: number
                        name:
                          description: Name is the Terminal's name.
                          type: string
                        receiveSeconds:
                          description: ReceiveSeconds is the time spent following
                            frames, including those that were spoiled or were for
                            others.
                          type: number
                        transmitSeconds:
                          description: TransmitSeconds is the time spent sending anything.
                          type: number
                        wiredTransmissions:
                          description: WiredTransmissions counts the packets that
                            it put on wires.
                          format: int64
                          type: integer
                      required:
                      - name
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  routersWithState:
                    description: |-
                      RoutersWithState is the mean number of terminals that held forwarding state for the group.
                      A member's is the fraction of the time for which it did.
                    type: number
                  routingTransmissions:
                    description: RoutingTransmissions is the part of controlTransmissions
                      that unicast routing sent.
                    format: int64
                    type: integer
                  steering:
                    description: Steering is absent unless the lab was changed while
                      it ran.
                    properties:
                      byPrograms:
                        description: ByPrograms counts the moves that terminals' own
                          programs made.
                        format: int64
                        type: integer
                      fromOutside:
                        description: |-
                          FromOutside counts the changes by hoplab steer and the live page. The manifests alone do not repeat such a run,
                          so it is no baseline, and fails if it is compared with one.
                        format: int64
                        type: integer
                    type: object
                  throughputKbps:
                    description: |-
                      ThroughputKbps is the UDP payload delivered to a member ÷ the time measured, in kbit/s.
                      A session's is the mean over the members that were expected to get anything.
                    type: number
                  totalPerDelivered:
                    description: TotalPerDelivered is the sum of dataPerDelivered
                      and controlPerDelivered.
                    type: number
                  transmitSeconds:
                    description: TransmitSeconds is the time spent sending anything.
                    type: number
                  treeDepth:
                    description: TreeDepth is the number of radio hops that it took
                      to reach a member.
                    type: number
                  treeNoise:
                    description: TreeNoise is the number of neighbours outside the
                      tree that a terminal in it has.
                    type: number
                  treeSize:
                    description: TreeSize is the number of terminals that transmitted
                      the packet on the air, or were members that it reached by air.
                    type: number
                  unmeasured:
                    additionalProperties:
                      type: string
                    description: Unmeasured names the metrics that have no value,
                      each with the reason. Their figures meet no bound.
                    type: object
                  wiredTransmissions:
                    description: WiredTransmissions counts packets of any kind put
                      on a wire, one for each wire.
                    format: int64
                    type: integer
                type: object
              run:
                description: Run is the present run, if it is in real time.
                properties:
                  answered:
                    description: Answered has a digest of each of the last 32 values
                      of hoplab.dev/rerun before Request, the latest first.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  disturbances:
                    description: Disturbances are the first 20 times that a part of
                      the lab was missing.
                    items:
                      description: Disturbance is a time for which a part of the lab
                        was missing, though no manifest asked for that.
                      properties:
                        at:
                          description: At is when it began, from the run's start.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                        kind:
                          description: Kind is TerminalDetached, OperatorAway or TwinParted.
                          type: string
                        terminal:
                          description: Terminal names the one that detached, or whose
                            sidecar parted from its twin.
                          type: string
                        until:
                          description: Until is when it ended. Absent, it has not.
                          maxLength: 32
                          pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                          type: string
                      required:
                      - at
                      - kind
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  endTime:
                    description: EndTime is when the operator saw that it was over.
                    format: date-time
                    type: string
                  images:
                    description: Images are up to 20 images that the lab's pods ran,
                      hoplab's among them.
                    items:
                      description: Image is a container image that a run used.
                      properties:
                        id:
                          description: ID is what the node found under that name.
                            It tells apart two builds with one tag.
                          type: string
                        name:
                          description: Name is the image as a pod names it.
                          type: string
                      required:
                      - name
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  inputs:
                    description: Inputs is a digest of all that the results depend
                      on. When it changes, a finished session runs again.
                    type: string
                  joined:
                    description: Joined says that another run was under way at its
                      start, so that it found the programs as they were.
                    type: boolean
                  lateness:
                    description: Lateness is how well the lab kept to real time.
                    properties:
                      maxMs:
                        description: MaxMs is the most, in milliseconds.
                        type: number
                      overloaded:
                        description: Overloaded says that the lab was too slow for
                          the results to be trusted.
                        type: boolean
                      p99Ms:
                        description: P99Ms is the 99th percentile, in milliseconds,
                          of the medium or of the sidecars, whichever is worse.
                        type: number
                    required:
                    - maxMs
                    - p99Ms
                    type: object
                  medium:
                    description: Medium identifies the process of the medium that
                      was given the run.
                    type: string
                  number:
                    description: Number counts the session's runs, from 1.
                    format: int64
                    type: integer
                  queueTime:
                    description: QueueTime is when the run began to wait for its start.
                    format: date-time
                    type: string
                  request:
                    description: Request is the value of the annotation hoplab.dev/rerun
                      that the run answers.
                    type: string
                  restarts:
                    description: Restarts counts the runs just before this one that
                      a fault of the lab spoiled.
                    format: int32
                    type: integer
                  revision:
                    description: Revision is the value that the annotation hoplab.dev/revision
                      had for the run.
                    type: string
                  seed:
                    description: Seed is the topology's seed for the run. With seeds,
                      it is the first.
                    format: int64
                    type: integer
                  seedStartTime:
                    description: SeedStartTime is when the present seed started, in
                      a run with several.
                    format: date-time
                    type: string
                  setup:
                    description: Setup is a digest of the inputs that cannot change
                      under a run. When it changes, the run starts again.
                    type: string
                  startTime:
                    description: StartTime is when the run started.
                    format: date-time
                    type: string
                  virtualTime:
                    description: VirtualTime is set if the programs ran on the lab's
                      clock, by `--local --virtual-time`.
                    properties:
                      notes:
                        description: Notes name what escaped the lab's clock, and
                          the calls that were denied because they would have.
                        items:
                          type: string
                        type: array
                        x-kubernetes-list-type: atomic
                      paced:
                        description: Paced is how much of the run was held to the
                          wall clock's pace, for each cause, the longest first.
                        items:
                          description: Pacing is a part of a run in virtual time that
                            was held to the wall clock's pace.
                          properties:
                            cause:
                              description: Cause is a clause, such as "TCP had data
                                in flight".
                              type: string
                            duration:
                              description: Duration is the sum of those times.
                              maxLength: 32
                              pattern: ^(0|([0-9]{1,5}(\.[0-9]{1,9})?h|[0-9]{1,7}(\.[0-9]{1,9})?(ns|us|µs|ms|s|m)){1,4})$
                              type: string
                          required:
                          - cause
                          - duration
                          type: object
                        type: array
                        x-kubernetes-list-type: atomic
                    type: object
                required:
                - inputs
                - number
                - queueTime
                - setup
                type: object
              seeds:
                description: Seeds has the run of each seed that has ended, if the
                  topology has several.
                items:
                  description: SeedRun is a session's run with one of several seeds.
                  properties:
                    crashes:
                      description: Crashes lists up to 20 of your containers that
                        ended with an error during the run.
                      items:
                        description: Crash is a container of the user's that ended
                          with an error during a run.
                        properties:
                          container:
                            description: Container is its name in the template.
                            type: string
                          exitCode:
                            description: ExitCode is that of its last crash.
                            format: int32
                            type: integer
                          restarts:
                            description: Restarts counts the times that it has been
                              started again.
                            format: int32
                            type: integer
                          terminal:
                            description: Terminal is the name of its Terminal.
                            type: string
                          times:
                            description: Times counts its crashes since it was first
                              started. A cluster cannot tell them from its earlier
                              exits with no error, and counts those too.
                            format: int32
                            type: integer
                        required:
                        - container
                        - exitCode
                        - terminal
                        type: object
                      type: array
                      x-kubernetes-list-type: atomic
                    failedChecks:
                      description: FailedChecks has up to 20 of the checks that did
                        not pass. The first few keep the end of their output.
                      items:
                        description: Check is what came of one check's command on
                          one terminal.
                        properties:
                          exitCode:
                            description: ExitCode is the command's, if it ended by
                              itself. A signal gives 128 plus its number.
                            format: int32
                            type: integer
                          message:
                            description: Message says why it was not run, or how long
                              it was given.
                            type: string
                          metrics:
                            additionalProperties:
                              type: number
                            description: Metrics are the numbers that were found in
                              its output, by name.
                            type: object
                          name:
                            description: Name is the check's.
                            type: string
                          outcome:
                            description: Outcome is Passed, Failed, TimedOut or NotRun.
                            enum:
                            - Passed
                            - Failed
                            - TimedOut
                            - NotRun
                            type: string
                          output:
                            description: Output is the end of what it wrote to standard
                              output and standard error.
                            type: string
                          seed:
                            description: Seed is the first with which it did not pass,
                              if the topology has several.
                            format: int64
                            type: integer
                          terminal:
                            description: Terminal is where it ran.
                            type: string
                        required:
                        - name
                        - outcome
                        - terminal
                        type: object
                      type: array
                      x-kubernetes-list-type: atomic
                    message:
                      description: Message says the same in a sentence.
                      type: string
                    reason:
                      description: |-
                        Reason is the verdict that this run would have alone. The session's bounds are on the means, so it can pass
                        though a seed has ExpectationMissed. It cannot with any other failure.
                      type: string
                    results:
                      description: Results are the run's figures, without their lists,
                        such as members.
                      properties:
                        airtimeSeconds:
                          description: AirtimeSeconds is the time spent sending the
                            session's frames, with preambles, retries, ACKs, RTS and
                            CTS.
                          type: number
                        bestDeliveryRatio:
                          description: BestDeliveryRatio is the delivery ratio that
                            the connectivity allowed. It is never below deliveryRatio.
                          type: number
                        cellularCost:
                          description: |-
                            CellularCost is the mean cell power used; 1 is a multicast channel that covers the whole cell.
                            A member's is that of its own channel, plus an equal share of the multicast channel.
                          type: number
                        cellularLoad:
                          description: CellularLoad is the mean cell power with each
                            channel's scaled by its data rate; 1 is 64 kbit/s to the
                            whole cell.
                          type: number
                        channels:
                          additionalProperties:
                            description: Channel is one radio channel's part of a
                              session's figures. Each of its numbers is the metric
                              channels.NAME.FIGURE.
                            properties:
                              airtimeSeconds:
                                description: AirtimeSeconds is the time spent sending
                                  the session's frames on it, or any frames if the
                                  session has no group.
                                type: number
                              controlTransmissions:
                                description: ControlTransmissions counts the control
                                  packets put on it. It is absent for a session with
                                  no group.
                                format: int64
                                type: integer
                              dataTransmissions:
                                description: DataTransmissions counts the data packets
                                  put on it. It is absent for a session with no group.
                                format: int64
                                type: integer
                              drops:
                                additionalProperties:
                                  format: int64
                                  type: integer
                                description: Drops counts the session's frames that
                                  were lost on it, by reason.
                                type: object
                              energyJoules:
                                description: EnergyJoules is what its radios drew.
                                  It needs radio.energy.
                                type: number
                              missed:
                                additionalProperties:
                                  format: int64
                                  type: integer
                                description: Missed counts, by cause, the missed deliveries
                                  that a loss on it explains.
                                type: object
                            type: object
                          description: Channels has each radio channel's part, by
                            name, if the topology has several.
                          type: object
                        checks:
                          additionalProperties:
                            additionalProperties:
                              type: number
                            description: Numbers are one check's, by name.
                            type: object
                          description: Checks has the numbers that were found in the
                            checks' output, by check and name. Each is the mean over
                            the check's terminals.
                          type: object
                        checksOnly:
                          description: ChecksOnly says that the session has no group,
                            and so none of the figures of multicast.
                          type: boolean
                        controlBytesPerDataByte:
                          description: ControlBytesPerDataByte is the IP bytes of
                            control packets, on the air and on wires, ÷ those delivered.
                          type: number
                        controlPerDelivered:
                          description: ControlPerDelivered is controlTransmissions
                            ÷ delivered.
                          type: number
                        controlTransmissions:
                          description: ControlTransmissions counts control packets
                            put on the ad hoc air, one for each hop.
                          format: int64
                          type: integer
                        counters:
                          additionalProperties:
                            format: int64
                            type: integer
                          description: Counters are the protocol's own figures, summed
                            over its terminals.
                          type: object
                        crashes:
                          description: Crashes counts the times that your containers
                            ended with an error.
                          format: int64
                          type: integer
                        dataPerDelivered:
                          description: DataPerDelivered is dataTransmissions ÷ delivered.
                          type: number
                        dataTransmissions:
                          description: DataTransmissions counts data packets put on
                            the ad hoc air, one for each hop.
                          format: int64
                          type: integer
                        delayPercentilesMs:
                          description: 'DelayPercentilesMs is the distribution of
                            delay: the least, the 1st to the 99th percentile, and
                            the greatest, each to within 1%.'
                          items:
                            type: number
                          type: array
                          x-kubernetes-list-type: atomic
                        delivered:
                          description: Delivered counts the expected deliveries that
                            took place.
                          format: int64
                          type: integer
                        deliveryRatio:
                          description: DeliveryRatio is delivered ÷ expected, and
                            0 when nothing was expected.
                          type: number
                        depletedTerminals:
                          description: DepletedTerminals counts the terminals whose
                            battery was empty. It is absent if none has a battery.
                          type: number
                        distributions:
                          additionalProperties:
                            description: |-
                              Distribution summarises the values that a protocol recorded under one name, at all its terminals.
                              Percentiles are right to within 0.1%. With a count of 0, the other figures have no value.
                            properties:
                              count:
                                description: Count is how many values there were.
                                format: int64
                                type: integer
                              max:
                                description: Max is the greatest.
                                type: number
                              mean:
                                description: Mean is their mean.
                                type: number
                              min:
                                description: Min is the least.
                                type: number
                              p5:
                                description: P5 is the 5th percentile.
                                type: number
                              p50:
                                description: P50 is the median.
                                type: number
                              p95:
                                description: P95 is the 95th percentile.
                                type: number
                              p99:
                                description: P99 is the 99th percentile.
                                type: number
                            required:
                            - count
                            - max
                            - mean
                            - min
                            - p5
                            - p50
                            - p95
                            - p99
                            type: object
                          description: Distributions summarise the values that the
                            protocol recorded.
                          type: object
                        drops:
                          additionalProperties:
                            format: int64
                            type: integer
                          description: Drops counts lost frames by reason. A broadcast
                            frame counts once for each receiver that lost it.
                          type: object
                        duplicates:
                          description: Duplicates counts the times that a packet was
                            handed to a member again.
                          format: int64
                          type: integer
                        energyJoules:
                          description: EnergyJoules is the energy drawn in sending,
                            receiving and idling.
                          type: number
                        energyPerDelivered:
                          description: EnergyPerDelivered is energyJoules ÷ delivered.
                            It is absent if nothing was delivered.
                          type: number
                        estimates:
                          additionalProperties:
                            description: Estimate is a metric's mean over several
                              seeds.
                            properties:
                              ci95:
                                description: CI95 is half the width of the mean's
                                  95% confidence interval, by Student's t. One value
                                  gives none.
                                type: number
                              mean:
                                description: Mean is over the seeds that gave the
                                  metric a value.
                                type: number
                              "n":
                                description: N counts those seeds.
                                format: int32
                                type: integer
                            required:
                            - mean
                            - "n"
                            type: object
                          description: |-
                            Estimates has each metric's exact mean and its interval, if these are the results of several seeds.
                            The other fields then hold the means too, with each count rounded to a whole number.
                          type: object
                        expected:
                          description: Expected is the sum, over packets, of the members
                            at sending time other than the sender.
                          format: int64
                          type: integer
                        firstDepletionSeconds:
                          description: FirstDepletionSeconds is the time from the
                            session's start until a battery was empty. It is absent
                            if none was.
                          type: number
                        forwarders:
                          description: Forwarders is the number that transmitted it
                            on the air, its source included.
                          type: number
                        handoffLatencyMs:
                          description: HandoffLatencyMs is the mean time from the
                            last delivery before a hand-off to the first after it.
                          type: number
                        handoffLoss:
                          description: HandoffLoss counts the packets that members
                            missed around their hand-offs.
                          format: int64
                          type: integer
                        handoffs:
                          description: Handoffs counts the moves of a member to another
                            access router or prefix.
                          format: int64
                          type: integer
                        jitterMs:
                          description: JitterMs is the mean difference between the
                            delays of two packets of one source that reach a member
                            one after the other.
                          type: number
                        joinLatencyMs:
                          description: JoinLatencyMs is the mean time from a join,
                            made after the first packet was sent, to the first delivery.
                          type: number
                        joinsNeverServed:
                          description: JoinsNeverServed is the share of those joins
                            after which packets were expected, but none came. The
                            mean leaves them out.
                          type: number
                        leaveLatencyMs:
                          description: |-
                            LeaveLatencyMs is the mean time from a leave to the last data frame that reached the terminal,
                            over the leaves after which the stream went on without reaching it.
                          type: number
                        maxTrees:
                          description: MaxTrees is the most that any is in.
                          format: int64
                          type: integer
                        meanDelayMs:
                          description: MeanDelayMs is the mean time from sending to
                            first delivery, in milliseconds.
                          type: number
                        medianTrees:
                          description: MedianTrees is the median over those terminals.
                          format: int64
                          type: integer
                        members:
                          description: Members has an entry for each terminal that
                            was ever a member.
                          items:
                            description: Member is what one terminal sent, received
                              and transmitted.
                            properties:
                              airtimeSeconds:
                                description: AirtimeSeconds is the time spent sending
                                  the session's frames, with preambles, retries, ACKs,
                                  RTS and CTS.
                                type: number
                              bestDeliveryRatio:
                                description: BestDeliveryRatio is the delivery ratio
                                  that the connectivity allowed. It is never below
                                  deliveryRatio.
                                type: number
                              cellularCost:
                                description: |-
                                  CellularCost is the mean cell power used; 1 is a multicast channel that covers the whole cell.
                                  A member's is that of its own channel, plus an equal share of the multicast channel.
                                type: number
                              cellularLoad:
                                description: CellularLoad is the mean cell power with
                                  each channel's scaled by its data rate; 1 is 64
                                  kbit/s to the whole cell.
                                type: number
                              controlBytesPerDataByte:
                                description: ControlBytesPerDataByte is the IP bytes
                                  of control packets, on the air and on wires, ÷ those
                                  delivered.
                                type: number
                              controlPerDelivered:
                                description: ControlPerDelivered is controlTransmissions
                                  ÷ delivered.
                                type: number
                              controlTransmissions:
                                description: ControlTransmissions counts control packets
                                  put on the ad hoc air, one for each hop.
                                format: int64
                                type: integer
                              dataPerDelivered:
                                description: DataPerDelivered is dataTransmissions
                                  ÷ delivered.
                                type: number
                              dataTransmissions:
                                description: DataTransmissions counts data packets
                                  put on the ad hoc air, one for each hop.
                                format: int64
                                type: integer
                              delivered:
                                description: Delivered counts the expected deliveries
                                  that took place.
                                format: int64
                                type: integer
                              deliveryRatio:
                                description: DeliveryRatio is delivered ÷ expected,
                                  and 0 when nothing was expected.
                                type: number
                              depletedTerminals:
                                description: DepletedTerminals counts the terminals
                                  whose battery was empty. It is absent if none has
                                  a battery.
                                type: number
                              duplicates:
                                description: Duplicates counts the times that a packet
                                  was handed to a member again.
                                format: int64
                                type: integer
                              energyJoules:
                                description: EnergyJoules is the energy drawn in sending,
                                  receiving and idling.
                                type: number
                              energyPerDelivered:
                                description: EnergyPerDelivered is energyJoules ÷
                                  delivered. It is absent if nothing was delivered.
                                type: number
                              expected:
                                description: Expected is the sum, over packets, of
                                  the members at sending time other than the sender.
                                format: int64
                                type: integer
                              firstDepletionSeconds:
                                description: FirstDepletionSeconds is the time from
                                  the session's start until a battery was empty. It
                                  is absent if none was.
                                type: number
                              handoffLatencyMs:
                                description: HandoffLatencyMs is the mean time from
                                  the last delivery before a hand-off to the first
                                  after it.
                                type: number
                              handoffLoss:
                                description: HandoffLoss counts the packets that members
                                  missed around their hand-offs.
                                format: int64
                                type: integer
                              handoffs:
                                description: Handoffs counts the moves of a member
                                  to another access router or prefix.
                                format: int64
                                type: integer
                              jitterMs:
                                description: JitterMs is the mean difference between
                                  the delays of two packets of one source that reach
                                  a member one after the other.
                                type: number
                              joinLatencyMs:
                                description: JoinLatencyMs is the mean time from a
                                  join, made after the first packet was sent, to the
                                  first delivery.
                                type: number
                              joinsNeverServed:
                                description: JoinsNeverServed is the share of those
                                  joins after which packets were expected, but none
                                  came. The mean leaves them out.
                                type: number
                              leaveLatencyMs:
                                description: |-
                                  LeaveLatencyMs is the mean time from a leave to the last data frame that reached the terminal,
                                  over the leaves after which the stream went on without reaching it.
                                type: number
                              meanDelayMs:
                                description: MeanDelayMs is the mean time from sending
                                  to first delivery, in milliseconds.
                                type: number
                              missed:
                                additionalProperties:
                                  format: int64
                                  type: integer
                                description: Missed counts missed deliveries by cause.
                                  The counts add up to expected − delivered.
                                type: object
                              name:
                                description: Name is the Terminal's name.
                                type: string
                              p95DelayMs:
                                description: P95DelayMs is the 95th percentile of
                                  that time, to within 1%.
                                type: number
                              p99DelayMs:
                                description: P99DelayMs is the 99th percentile of
                                  the time from sending to first delivery, to within
                                  1%.
                                type: number
                              packetsSent:
                                description: PacketsSent counts the packets that sources
                                  sent.
                                format: int64
                                type: integer
                              pathStretch:
                                description: |-
                                  PathStretch is the mean, over deliveries, of the hops that the packet took ÷ the fewest that it could have taken.
                                  Only a protocol that uses wires has it, and only when the causes of loss are found.
                                type: number
                              receiveSeconds:
                                description: ReceiveSeconds is the time spent following
                                  frames, including those that were spoiled or were
                                  for others.
                                type: number
                              routersWithState:
                                description: |-
                                  RoutersWithState is the mean number of terminals that held forwarding state for the group.
                                  A member's is the fraction of the time for which it did.
                                type: number
                              routingTransmissions:
                                description: RoutingTransmissions is the part of controlTransmissions
                                  that unicast routing sent.
                                format: int64
                                type: integer
                              throughputKbps:
                                description: |-
                                  ThroughputKbps is the UDP payload delivered to a member ÷ the time measured, in kbit/s.
                                  A session's is the mean over the members that were expected to get anything.
                                type: number
                              totalPerDelivered:
                                description: TotalPerDelivered is the sum of dataPerDelivered
                                  and controlPerDelivered.
                                type: number
                              transmitSeconds:
                                description: TransmitSeconds is the time spent sending
                                  anything.
                                type: number
                              wiredTransmissions:
                                description: WiredTransmissions counts packets of
                                  any kind put on a wire, one for each wire.
                                format: int64
                                type: integer
                            required:
                            - name
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                        missed:
                          additionalProperties:
                            format: int64
                            type: integer
                          description: Missed counts missed deliveries by cause. The
                            counts add up to expected − delivered.
                          type: object
                        p90Trees:
                          description: P90Trees is the 90th percentile.
                          format: int64
                          type: integer
                        p95DelayMs:
                          description: P95DelayMs is the 95th percentile of that time,
                            to within 1%.
                          type: number
                        p99DelayMs:
                          description: P99DelayMs is the 99th percentile of the time
                            from sending to first delivery, to within 1%.
                          type: number
                        packetsSent:
                          description: PacketsSent counts the packets that sources
                            sent.
                          format: int64
                          type: integer
                        pathStretch:
                          description: |-
                            PathStretch is the mean, over deliveries, of the hops that the packet took ÷ the fewest that it could have taken.
                            Only a protocol that uses wires has it, and only when the causes of loss are found.
                          type: number
                        receiveSeconds:
                          description: ReceiveSeconds is the time spent following
                            frames, including those that were spoiled or were for
                            others.
                          type: number
                        relays:
                          description: Relays has an entry for each other terminal
                            that transmitted, or that drew energy.
                          items:
                            description: Relay is what a terminal that was never a
                              member spent on a session.
                            properties:
                              airtimeSeconds:
                                description: AirtimeSeconds is the time spent sending
                                  the session's frames, with preambles, retries, ACKs,
                                  RTS and CTS.
                                type: number
                              controlTransmissions:
                                description: ControlTransmissions counts the control
                                  packets that it put on the ad hoc air.
                                format: int64
                                type: integer
                              dataTransmissions:
                                description: DataTransmissions counts the data packets
                                  that it put on the ad hoc air.
                                format: int64
                                type: integer
                              depletedTerminals:
                                description: DepletedTerminals counts the terminals
                                  whose battery was empty. It is absent if none has
                                  a battery.
                                type: number
                              energyJoules:
                                description: EnergyJoules is the energy drawn in sending,
                                  receiving and idling.
                                type: number
                              energyPerDelivered:
                                description: EnergyPerDelivered is energyJoules ÷
                                  delivered. It is absent if nothing was delivered.
                                type: number
                              firstDepletionSeconds:
                                description: FirstDepletionSeconds is the time from
                                  the session's start until a battery was empty. It
                                  is absent if none was.
                                type: number
                              name:
                                description: Name is the Terminal's name.
                                type: string
                              receiveSeconds:
                                description: ReceiveSeconds is the time spent following
                                  frames, including those that were spoiled or were
                                  for others.
                                type: number
                              transmitSeconds:
                                description: TransmitSeconds is the time spent sending
                                  anything.
                                type: number
                              wiredTransmissions:
                                description: WiredTransmissions counts the packets
                                  that it put on wires.
                                format: int64
                                type: integer
                            required:
                            - name
                            type: object
                          type: array
                          x-kubernetes-list-type: atomic
                        routersWithState:
                          description: |-
                            RoutersWithState is the mean number of terminals that held forwarding state for the group.
                            A member's is the fraction of the time for which it did.
                          type: number
                        routingTransmissions:
                          description: RoutingTransmissions is the part of controlTransmissions
                            that unicast routing sent.
                          format: int64
                          type: integer
                        steering:
                          description: Steering is absent unless the lab was changed
                            while it ran.
                          properties:
                            byPrograms:
                              description: ByPrograms counts the moves that terminals'
                                own programs made.
                              format: int64
                              type: integer
                            fromOutside:
                              description: |-
                                FromOutside counts the changes by hoplab steer and the live page. The manifests alone do not repeat such a run,
                                so it is no baseline, and fails if it is compared with one.
                              format: int64
                              type: integer
                          type: object
                        throughputKbps:
                          description: |-
                            ThroughputKbps is the UDP payload delivered to a member ÷ the time measured, in kbit/s.
                            A session's is the mean over the members that were expected to get anything.
                          type: number
                        totalPerDelivered:
                          description: TotalPerDelivered is the sum of dataPerDelivered
                            and controlPerDelivered.
                          type: number
                        transmitSeconds:
                          description: TransmitSeconds is the time spent sending anything.
                          type: number
                        treeDepth:
                          description: TreeDepth is the number of radio hops that
                            it took to reach a member.
                          type: number
                        treeNoise:
                          description: TreeNoise is the number of neighbours outside
                            the tree that a terminal in it has.
                          type: number
                        treeSize:
                          description: TreeSize is the number of terminals that transmitted
                            the packet on the air, or were members that it reached
                            by air.
                          type: number
                        unmeasured:
                          additionalProperties:
                            type: string
                          description: Unmeasured names the metrics that have no value,
                            each with the reason. Their figures meet no bound.
                          type: object
                        wiredTransmissions:
                          description: WiredTransmissions counts packets of any kind
                            put on a wire, one for each wire.
                          format: int64
                          type: integer
                      type: object
                    seed:
                      description: Seed is the topology's seed for this run.
                      format: int64
                      type: integer
                  required:
                  - message
                  - reason
                  - seed
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              worstSeed:
                description: WorstSeed is the one of those that did worst.
                format: int64
                type: integer
            type: object
        required:
        - spec
        type: object
    served: true
    storage: true
    subresources:
      status: {}
