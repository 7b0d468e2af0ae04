Creator "Disperse"
graph [
  comment "A triangle [with] a tail"
  node [ id 1 graphics [ x 0.0 y 0.0 ] ]
  node [ id 2 graphics [ x 0.0 y 40.0 ] ]
  node [ id 3 graphics [ x 30.0 y 20.0 ] ]
  node [ id 4 ]
  node [ id 5 ]
  edge [ source 1 target 2 ]
  edge [ source 1 target 3 ]
  edge [ source 2 target 3 ]
  edge [ target 4 source 3 graphics [ source 9 ] ]
  edge [ source 4 target 5 ]
]
