#reader(lib"read.ss""wxme")WXME0108 ## 
#|
   This file uses the editor format.
|#
 32 7 #"wxtext\0"
3 1 6 #"wxtab\0" )
