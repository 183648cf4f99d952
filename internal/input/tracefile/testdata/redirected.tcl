# Four nodes with a gap in their numbers, some redirected in mid-move. The starting places come last.
set god_ [God instance]
$ns_ at 0.205790 "$node_(5) setdest 374.897511 422.440445 3.397486"
$ns_ at 1.436438 "$node_(1) setdest 398.573496 69.383709 16.583955"
$ns_ at 7.156742 "$node_(0) setdest 471.225142 369.949287 23.291150"
$ns_ at 8.043675 "$node_(2) setdest 149.394449 180.594967 6.651033"
$ns_ at 8.730618 "$node_(1) setdest 0.887431 435.702372 7.608040"
$ns_ at 12.500000 "$god_ set-dist 0 1 2"
$ns_ at 11.910878 "$node_(0) setdest 232.811327 471.678358 17.277440"
$ns_ at 15.831925 "$node_(2) setdest 32.569857 150.679550 16.268420"
$ns_ at 18.333128 "$node_(1) setdest 491.210554 436.203883 9.364714"
# $ns_ at 20.0 "$node_(1) setdest 5.0 5.0 0.0"
$ns_ at 19.919886 "$node_(2) setdest 338.967125 168.948431 9.819074"
$ns_ at 24.686986 "$node_(5) setdest 183.092238 289.259415 3.199725"
$ns_ at 29.901891 "$node_(5) setdest 90.459744 477.589950 7.323477"
$ns_ at 39.334291 "$node_(0) setdest 56.602982 234.534524 8.424602"
$ns_ at 45.201356 "$node_(2) setdest 240.372593 157.896553 13.586804"
$ns_ at 47.331556 "$node_(1) setdest 269.611734 338.915239 7.505149"
$ns_ at 53.551038 "$node_(5) setdest 464.827660 471.021915 10.576400"
$ns_ at 57.472073 "$node_(0) setdest 286.970594 6.557095 7.768056"
$god_ set-dist 0 1 1
$node_(0) set Z_ 0.000000
$node_(0) set Y_ 311.450847
$node_(0) set X_ 370.893495
$node_(1) set Z_ 0.000000
$node_(1) set Y_ 458.172686
$node_(1) set X_ 382.862726
$node_(2) set Z_ 0.000000
$node_(2) set Y_ 345.320971
$node_(2) set X_ 483.282156
$node_(5) set Z_ 0.000000
$node_(5) set Y_ 28.500465
$node_(5) set X_ 487.549782
