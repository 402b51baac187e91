C     A hydrocode's field, in single-precision gauss with guard cells,
C     is imaged and reconstructed. The guards hold NaN.
      PROGRAM LEGACY
      USE PRADKIT
      IMPLICIT NONE
      INTEGER, PARAMETER :: N = 40, NG = 2, NP = 48
      REAL, TARGET, SAVE :: BX(1-NG:N+NG,1-NG:N+NG,1-NG:N+NG)
      REAL, TARGET, SAVE :: BY(1-NG:N+NG,1-NG:N+NG,1-NG:N+NG)
      REAL PX(0:NP+1,0:NP+1), PY(0:NP+1,0:NP+1), FLUX(NP,NP)
      REAL X, Y, Z, S, WRONG, TOTAL
      INTEGER I, J, K
      TYPE(PRADKIT_FIELD) FIELD
      TYPE(PRADKIT_SETUP) SETUP
      TYPE(PRADKIT_SUMMARY) SUMMRY
C     A cocoon of -300 kG and radius 0.015 cm, in a box of 0.1 cm.
      BX = TRANSFER(-1, X)
      BY = BX
      DO K = 1, N
        DO J = 1, N
          DO I = 1, N
            X = 0.1*((I-0.5)/N - 0.5)/0.015
            Y = 0.1*((J-0.5)/N - 0.5)/0.015
            Z = 0.1*((K-0.5)/N - 0.5)/0.015
            S = -3E5*EXP(-X*X - Y*Y - Z*Z)
            BX(I,J,K) = -S*Y
            BY(I,J,K) = S*X
          END DO
        END DO
      END DO
      FIELD%BOX_SIZE = 0.1D0*PRADKIT_CM
      FIELD%CELL_CENTRED = 1
      FIELD%MAGNETIC_X = PRADKIT_VIEW(BX(1:N,1:N,1:N), PRADKIT_GAUSS)
      FIELD%MAGNETIC_Y = PRADKIT_VIEW(BY(1:N,1:N,1:N), PRADKIT_GAUSS)
      SETUP%SOURCE_DISTANCE = 1*PRADKIT_CM
      SETUP%DETECTOR_DISTANCE = 19*PRADKIT_CM
      SETUP%PIXEL_WIDTH = 2*PRADKIT_CM/NP
      SETUP%DEPTH = 0.1D0*PRADKIT_CM
      SETUP%ENERGY = 14.7D0*PRADKIT_MEV
      FLUX = 0
      CALL PRADKIT_SIMULATE([FIELD], SETUP,
     &     PRADKIT_SHOT(PROTONS=1500000, STEP_SCALE=3D0), FLUX)
C     One dead pixel.
      FLUX(5,7) = BX(0,0,0)
      CALL PRADKIT_ANALYSE(SETUP, FLUX, SUMMARY=SUMMRY,
     &     FIELD_X=PX(1:NP,1:NP), FIELD_X_SCALE=PRADKIT_GAUSS_CM,
     &     FIELD_Y=PY(1:NP,1:NP), FIELD_Y_SCALE=PRADKIT_GAUSS_CM)
      WRONG = 0
      TOTAL = 0
      DO J = 1, NP
        DO I = 1, NP
          X = 0.1*((I-0.5)/NP - 0.5)/0.015
          Y = 0.1*((J-0.5)/NP - 0.5)/0.015
          S = -3E5*0.015*SQRT(ACOS(-1.0))*EXP(-X*X - Y*Y)
          WRONG = WRONG + (PX(I,J) + S*Y)**2 + (PY(I,J) - S*X)**2
          TOTAL = TOTAL + S*S*(X*X + Y*Y)
        END DO
      END DO
      PRINT '(A,F4.1,A)', 'Error:', 100*SQRT(WRONG/TOTAL), ' %'
      IF (SQRT(WRONG/TOTAL) > 0.06 .OR. SUMMRY%B_RMS <= 0) STOP 1
      END
