# Section V of Ruiz, Galera, Jelger and Noel: hoplab sweep experiments/prefix-trees
against: trees=shortest paths
axes:
  - name: frame
    points:
      - {label: SQUARE, manifests: [square.yaml]}
      - {label: LINE, manifests: [line.yaml], set: {area: [4000, 1000]}}
experiments:
  - name: shape
    title: Trees over group size (figures 4 to 6, and table I)
    manifests: [one-group.yaml]
    seeds: 30
    axes:
      - name: trees
        points:
          - {label: prefix continuity}
          - {label: prefix continuity as published, set: {asPublished: true}}
          # The paper's shortest-path trees have no branch to a gateway, so this shuts the gateways.
          - &shortest
            label: shortest paths
            set: {prefixMesh: {continuity: false, tree: ShortestPath, groupFilters: [{deny: ["ff00::/8"]}]}}
      - {field: groupSize, values: [5, 10, 20, 30, 40, 50]}
    metrics: [treeSize, forwarders, treeDepth, treeNoise, deliveryRatio]
    fit: [treeSize]
  # With continuity Algorithm 1 builds only the tree in the source's prefix, so here it has the whole mesh.
  - name: algorithm1
    title: Algorithm 1 beside other trees (section IV.C)
    manifests: [one-group.yaml]
    set: {prefixMesh.continuity: false, prefixMesh.groupFilters: [{deny: ["ff00::/8"]}]}
    seeds: 30
    against: trees=Algorithm 1
    axes:
      - name: trees
        points:
          - {label: Algorithm 1}
          - {label: as published, set: {asPublished: true}}
          - {label: as published with no jitter, set: {asPublished: true, prefixMesh.jitter: 0s}}
          - {label: shortest paths, set: {prefixMesh.tree: ShortestPath}}
          - {label: ODMRP, set: {protocol: ODMRP}}
      - {field: groupSize, values: [20, 50]}
    metrics: [forwarders, deliveryRatio]
  - name: states
    title: Trees that a node is in, with groups of 50 (figures 7 and 8)
    manifests: [fleets.yaml, groups-1-5.yaml]
    seeds: 5
    session: g1
    metrics: [medianTrees, p90Trees, maxTrees]
    axes:
      - {name: trees, points: [{label: prefix continuity}, *shortest]}
      - name: groups
        points:
          - {label: 5}
          - {label: 25, manifests: [groups-6-25.yaml]}
          - {label: 50, manifests: [groups-6-25.yaml, groups-26-50.yaml]}
