# Each choice that section V leaves open, one at a time: hoplab sweep experiments/prefix-trees/open-values.sweep.yaml
manifests: [one-group.yaml]
seeds: 20
metrics: [treeSize, treeDepth, treeNoise, deliveryRatio]
fit: [treeSize]
against: trees=shortest paths
name: open-values
axes:
  - name: frame
    points:
      - {label: SQUARE, manifests: [square.yaml]}
      - {label: LINE, manifests: [line.yaml], set: {area: [4000, 1000]}}
  - name: value
    points:
      - {label: range 250, set: {radio.range: 250}}
      - {label: range 360, set: {radio.range: 360}}
      - {label: 100 nodes, set: {"fleets[1].count": 100}}
      - {label: upstream by Stability, set: {prefixMesh.upstreamSelection: Stability}}
      - {label: upstream by Delay, set: {prefixMesh.upstreamSelection: Delay}}
  - name: trees
    points:
      - {label: prefix continuity}
      - label: shortest paths
        set: {prefixMesh.continuity: false, prefixMesh.tree: ShortestPath, prefixMesh.groupFilters: [{deny: ["ff00::/8"]}]}
  - {field: groupSize, values: [5, 20, 50]}
