@NFA-explicit
%Initial q0 q5
%Final q3 q6
%Epsilon e
q0 a q1
q0 a q2
q0 a q4
q1 a q3
q2 b q3
q2 c q3
q5 a q7
q7 a q6
q3 e q0
