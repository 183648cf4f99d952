# How the protocols rank on a disk and on radios that fade: hoplab sweep experiments/fading
manifests: [../mrdc/network.yaml]
set: {odmrp: null}
seeds: 5
metrics: [deliveryRatio, totalPerDelivered]
name: radio
title: 50 moving terminals, 20 members and 2 sources
axes:
  - {field: protocol, values: [Flooding, SMF, ODMRP, MRDC, PrefixMesh, HOMRP, AMRoute]}
  - name: radio
    points:
      - {label: disk}
      - {label: path loss, set: {radio.propagation: LogDistance}}
      - {label: shadowing, set: {radio.propagation: LogDistance, radio.shadowing: {sigmaDB: 6}}}
      - {label: Rayleigh, set: {radio.propagation: LogDistance, radio.fading: {m: 1}}}
