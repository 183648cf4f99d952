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
          - {label: prefix continuity without Algorithm 1, set: {prefixMesh.tree: ShortestPath}}
          # The paper's shortest-path trees have no branch to a gateway, so this shuts the gateways.
          - &shortest
            label: shortest paths
            set: {prefixMesh: {continuity: false, tree: ShortestPath, groupFilters: [{deny: ["ff00::/8"]}]}}
      - {field: groupSize, values: [5, 10, 20, 30, 40, 50]}
    metrics: [treeSize, forwarders, treeDepth, treeNoise, deliveryRatio]
    fit: [treeSize]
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
